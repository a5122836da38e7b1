// Judges an answer without the true signal. A solver's own confidence can lower the verdict, but never settles it.

import { normals, randomStream } from "../numerics/random.ts";
import { decibels, maxAbs, mean, rootMeanSquare, sum } from "../numerics/vector.ts";
import { applyAdjoint } from "../operators/operator.ts";
import type { Attempt, Data } from "./answer.ts";
import { expectedError } from "./answer.ts";
import { gatherEvidence, heldOutError, levelShare, originOf, textureSize } from "./evidence.ts";
import type { Source } from "./matrix-input.ts";

export type Verdict = "trusted" | "uncertain" | "failed";

export interface Judgement {
  verdict: Verdict;
  /** Why the verdict is not "trusted". */
  reasons: string[];
}

/** With `flat`, x was found to have no jumps, in those words. */
export type Finding = Judgement & { flat?: string };

export function worstOf(...judgements: Judgement[]): Judgement {
  const verdict = (["failed", "uncertain"] as const).find((level) => judgements.some((one) => one.verdict === level));
  return {
    verdict: verdict ?? "trusted",
    reasons: judgements.flatMap((one) => (one.verdict === verdict ? one.reasons : [])),
  };
}

export const TRUSTED: Judgement = { verdict: "trusted", reasons: [] };
export const failed = (reason: string): Judgement => ({ verdict: "failed", reasons: [reason] });
export const uncertain = (reason: string): Judgement => ({ verdict: "uncertain", reasons: [reason] });

/** Squared errors, over the variation of x: the most that is trusted, and the least that has failed. */
export const SMALL_ERROR = 0.01;
export const LARGE_ERROR = 0.25;

export const inDecibels = (ratio: number): string => `${Math.round(decibels(ratio)) || 0} dB`;

export interface Case {
  data: Data;
  attempt: Attempt;
  /** Whether H spreads every feature of x over y alike, so that errors in y stand for errors in x. */
  mixes: boolean;
  /** Runs the same solver on part of the data. Without it, no measurements are held out. */
  refit?(training: Data): Attempt;
}

/** x is flat to within these shares of its level, or no longer looks flat at all. */
const [FLAT, NEARLY_FLAT] = [0.03, 0.15];

/** The size of a white x that would make what a constant x leaves of y, over that constant. */
function roughness({ H, y }: Data, { estimate, offset }: Attempt): number {
  return textureSize(H, y, offset) / Math.abs(mean(estimate));
}

/** The squared error if the misfit is fine texture of x, over the variation of x. */
function hiddenTexture({ data, attempt, mixes }: Case, misfit: Float64Array, unspent: number): number {
  const level = mean(attempt.estimate);
  const spread = rootMeanSquare(attempt.estimate.map((value) => value - level));
  // The jumps have soaked up their share of it.
  const share = (textureSize(data.H, misfit, attempt.offset) / spread) ** 2 / Math.max(unspent, 0.5);
  // They also take out what H amplifies most, so only a matrix far from mixing leaves texture recognisable.
  return !mixes && share > 2 * SMALL_ERROR && originOf(data.H, misfit, attempt.offset) === "noise" ? 0 : share;
}

/** No jump stands out. Either x has none, or nothing of it shows. */
function judgeFeatureless({ data, attempt }: Case, spare: number): Finding {
  const share = roughness(data, attempt);
  const flat = `no jumps found: x is flat, to within ${Number((100 * share).toPrecision(2))} % of its level`;
  const origin = spare >= 8 ? originOf(data.H, data.y, attempt.offset) : "either";
  if (origin === "texture" && share > FLAT / 10)
    return failed(
      "x is not flat, but no jump stands out: x is not piecewise constant, or there are too few measurements",
    );
  // Noise hides less of x than texture of the same size would be.
  const credit = origin === "noise" ? 4 : 1;
  if (share < (spare >= 12 ? credit * FLAT : FLAT / 3) && data.y.length >= 8) return { ...TRUSTED, flat };
  if (share < credit * NEARLY_FLAT && (spare >= 12 || share < 2 * credit * FLAT))
    return { ...uncertain(`${flat}; smaller steps may be lost in the noise`), flat };
  // The y of another H would not lie along H times a constant.
  if (origin === "noise" && levelShare(data, attempt.offset) > 0.8)
    return { ...uncertain("no jumps found: x looks flat, but the noise could hide large steps"), flat };
  if (spare < 12) return failed(`too few measurements: ${data.y.length} cannot tell jumps from noise`);
  return failed(
    "H explains none of y beyond a constant: y may belong to another H, or x is far from piecewise constant, or the noise drowns it",
  );
}

/** What keeps the jumps from being pinned down, as far as the answer shows. */
function causeOf(
  { data: { H } }: Case,
  jumps: number,
  { crowded, smooth }: { crowded: boolean; smooth: boolean },
  spare: number,
): string {
  const about = `about ${Math.round(jumps)} jumps`;
  if (smooth) return `x is not piecewise constant: the fit is a staircase of ${about}`;
  if (!crowded) return `the noise and the matrix leave the places or sizes of ${about} open`;
  if (jumps > spare / 3 && H.rows < H.cols) return `too few measurements: ${H.rows} cannot pin down ${about}`;
  return `x is not piecewise constant, or the noise is not white: the fit takes ${about}`;
}

export function judge(judged: Case): Finding {
  const { data, attempt, mixes, refit } = judged;
  const { rows, cols } = data.H;
  if (attempt.status === "diverged") return failed(`${attempt.solver} diverged on this matrix`);
  if (rows < Math.min(cols, 5)) {
    if (rows > 2 && roughness(data, attempt) < FLAT / 3) return judgeFeatureless(judged, 0);
    return failed(`too few measurements: ${rows} cannot pin down any jump`);
  }
  const error = expectedError(attempt);
  const jumps = sum(attempt.jumpProbability);
  // A fit to rounding that leaves many measurements to spare has, in effect, predicted those.
  if (attempt.exact && error <= SMALL_ERROR / 10 && !attempt.doubt)
    return { ...TRUSTED, flat: jumps < 0.5 ? "no jumps found: x is flat" : undefined };

  const evidence = gatherEvidence(data, attempt);
  const { spare, unexplained, pattern, slope } = evidence;
  const featureless = unexplained > 0.6 && error > LARGE_ERROR / 2;
  // Tiny jumps can fit few measurements, or noise that drifts, so a flat x can leave nothing unexplained.
  const overfitted = error > 0.6 * LARGE_ERROR && (spare < 40 || !featureless) && roughness(data, attempt) < 2 * FLAT;
  if (featureless || overfitted) return judgeFeatureless(judged, overfitted ? 0 : spare);
  // Jumps between known levels have no sizes to fit.
  const crowded = !attempt.levels && jumps > Math.min(spare / 3, Math.max(cols / 8, 3));
  // A jump whose place is unsure is smeared into a slope too, so this is telling only while the error is small.
  const smooth = slope > 0.6 && jumps >= 16 && error < 2 * SMALL_ERROR;
  const cause = causeOf(judged, jumps, { crowded, smooth }, spare);
  const expected = `${cause}; the expected error is ${inDecibels(error)}`;
  // Few jumps suit the model, and then its expected error is cautious: it counts shapes that H hides, and x may lack.
  if (error > (crowded ? 0.6 : 2) * LARGE_ERROR && !attempt.exact) return failed(expected);

  // A close fit by few jumps has predicted the spare rows too. Losing it with fewer rows would say nothing against it.
  const predicted = !crowded && unexplained < SMALL_ERROR && error < SMALL_ERROR / 3;
  const heldOut = refit && spare >= 8 && !predicted ? heldOutError(data, attempt, refit) : 0;
  const mispredicts = `measurements held out of the fit are predicted only to ${inDecibels(heldOut)}`;
  // Unless H mixes, each held-out row may be the only one to see some shape, and no fit could predict it.
  const telling = mixes || crowded;
  if (telling && heldOut > 2 * LARGE_ERROR && error > 3 * SMALL_ERROR && !attempt.exact)
    return failed(`${cause}; ${mispredicts}`);
  // Where jumps are many, the model may be wrong, and its own measure of the error is given less credit.
  const overstretched = crowded && (error > 0.7 * SMALL_ERROR || (jumps > 0.8 * spare && rows < cols));
  const texture = hiddenTexture(judged, evidence.residual, 1 - jumps / spare);
  const doubts = [
    (error > SMALL_ERROR || overstretched || smooth) && expected,
    attempt.doubt,
    (telling || error > SMALL_ERROR / 3) && heldOut > 3 * SMALL_ERROR && mispredicts,
    texture > 2 * SMALL_ERROR && `the misfit could be noise, or fine texture of x at ${inDecibels(texture)}`,
    !mixes &&
      pattern > 4 &&
      unexplained > SMALL_ERROR / 30 &&
      "the misfit has a pattern, so the noise is not white, or H or the steps do not quite describe y",
  ].filter((doubt) => typeof doubt === "string");
  return doubts.length > 0 ? { verdict: "uncertain", reasons: doubts } : TRUSTED;
}

function probeRows(H: Source): Float64Array[] {
  const random = randomStream(0, { stream: "unseen" });
  return [0, 1].map(() => applyAdjoint(H, normals(H.rows, random)));
}

/**
 * What the matrix cannot show. `used` is the rows of it that were not left out. The sampler's expected error counts
 * what gaps may hide, so with it they are only noted.
 */
export function judgeMatrix(H: Source, used: Source, solver: string): Judgement & { notes: string[] } {
  const backs = probeRows(H);
  const size = maxAbs(backs[0]);
  const unseen = backs[0].filter((value, i) => Math.abs(value) + Math.abs(backs[1][i]) <= 1e-13 * size).length;
  const gaps =
    unseen > 0
      ? [
          `${unseen} columns of the matrix measure nothing; x there is filled in from its neighbours, and a short segment could hide in it`,
        ]
      : [];
  const [doubts, notes] = solver === "gibbs" ? [[], gaps] : [gaps, []];
  const seesLevel = (probes: Float64Array[]): boolean =>
    probes.some((back) => Math.abs(sum(back)) > 1e-6 * maxAbs(back));
  if (used !== H && seesLevel(backs) && !seesLevel(probeRows(used)))
    return {
      ...failed("the only rows that see the level of x were left out, so it is off by an unknown constant"),
      notes,
    };
  const level = seesLevel(backs)
    ? TRUSTED
    : uncertain("every row of the matrix sums to zero, so x is known only up to a constant");
  return { ...worstOf(...doubts.map(uncertain), level), notes };
}
