// steertv from start to end: which fits are made, and how their answers are blended. It only asks for the fits, a stage at a
// time. Those of one stage are independent, so whoever runs them may use several cores.
import { clamp, dot, energy, mean, variation } from "../../base/vector.ts";
import type { PosedImage } from "./pose.ts";
import { refitRegions } from "./regions.ts";
import { negativeShare, power, type Rungs, refit, type Scored, search, unlessWorse } from "./search.ts";
import { frameOfMap, type ImageFrame, meanSquareError, twinError, windowsOf } from "./twin.ts";

function survey({ A, y, scale, levels, gain, seesLevel, folds }: PosedImage) {
  const pixels = A.grid.pixels;
  const flat = new Float64Array(A.parts * pixels).map((_, k) => levels[Math.floor(k / pixels)]);
  const reach = (gain * flat.length) / y.length;
  return { frame: frameOfMap(A), complex: A.parts === 2, scale, flat, seesLevel, reach, folds: folds.length };
}

const FITS = { survey, search, refit, twinError, refitRegions };
type Fits = typeof FITS;
type InputsOf<Name extends keyof Fits> = Fits[Name] extends (posed: PosedImage, ...rest: infer Rest) => unknown
  ? Rest
  : never;

/** A fit's name and its inputs, all of which can be sent to a worker. */
export type FitCall = { [Name in keyof Fits]: [Name, ...InputsOf<Name>] }[keyof Fits];

export const runFit = (posed: PosedImage, [name, ...inputs]: FitCall): unknown =>
  (FITS[name] as (posed: PosedImage, ...inputs: unknown[]) => unknown)(posed, ...inputs);

export interface Stage {
  calls: FitCall[];
  /** The best image so far, in the units of x. */
  sofar?: Float64Array;
}

type Steps<Result> = Generator<Stage, Result, unknown[]>;
type ResultOf<Call> = Call extends FitCall ? ReturnType<Fits[Call[0]]> : undefined;

function* stage<Calls extends (FitCall | undefined)[]>(
  sofar: Float64Array | undefined,
  ...wanted: Calls
): Steps<{ [K in keyof Calls]: ResultOf<Calls[K]> }> {
  const calls = wanted.filter((call) => call !== undefined);
  const results = calls.length > 0 ? yield { calls, sofar } : [];
  return wanted.map((call) => call && results[calls.indexOf(call)]) as { [K in keyof Calls]: ResultOf<Calls[K]> };
}

/** What the fits say of the answer's error. Errors are shares of the image's variance. */
export interface SteerEvidence {
  /** The error that the held-out rows show, if it looks like the difference of the two priors' answers. */
  seen: number;
  /** The error on the answer's twin. */
  unseen: number;
  /** How many times better A sees a random image than that difference. */
  hidden: number;
  seesLevel: boolean;
}

export interface SteerAnswer {
  frame: ImageFrame;
  /** The image, with its margin. The imaginary part follows the real one. */
  x: Float64Array;
  /** The share of the sharp prior's answer. */
  sharpness: number;
  nonnegative: boolean;
  phaseRemoved: boolean;
  regions?: number;
  /** Absent if it was not asked for, or x is the best constant. */
  evidence?: SteerEvidence;
}

/** x >= 0 is tried if negative pixels hold some of the variance, but under this share. */
const MOSTLY_POSITIVE = 0.1;
/** The sharp prior counts only if its score is under this share of the soft one's. Real edges flatter it when it is too close. */
const CLEAR_WIN = { usual: 0.85, tooClose: 0.7 };
/** The least held-out error, as a share of the score. */
const LEAST_GAP = 0.05;
/** The twin is smoother than the truth, and so easier. */
const TWIN_FACTOR = 1.6;

const missesApart = (soft: Scored, sharp: Scored): Float64Array => soft.miss.map((value, j) => value - sharp.miss[j]);

/** The blend that predicts the held-out rows best, pushed toward whichever prior it favours. */
function sharpShare(soft: Scored, sharp: Scored): number {
  if (!(sharp.score < (sharp.tooClose ? CLEAR_WIN.tooClose : CLEAR_WIN.usual) * soft.score)) return 0;
  const apart = missesApart(soft, sharp);
  return clamp((2 * dot(soft.miss, apart)) / energy(apart) - 0.5, 0, 1);
}

const rungsOf = ({ prior, nonnegative, best, answer, polished }: Rungs): Rungs => ({
  prior,
  nonnegative,
  best,
  answer,
  polished,
});

/** Runs the searches of both priors. If the sign of x is not known, the soft one settles it first. */
function* searchPriors(
  known: boolean | undefined,
  inUnits: (x: Float64Array) => Float64Array,
): Steps<(Rungs & Scored)[]> {
  const searching = (
    prior: Rungs["prior"],
    nonnegative: boolean,
  ): ["search", { prior: typeof prior; nonnegative: boolean }] => ["search", { prior, nonnegative }];
  if (known !== undefined) return yield* stage(undefined, searching("soft", known), searching("sharp", known));
  let [soft] = yield* stage(undefined, searching("soft", false));
  const negative = negativeShare(soft);
  if (negative > 0 && negative < MOSTLY_POSITIVE)
    soft = unlessWorse((yield* stage(inUnits(soft.images[0]), searching("soft", true)))[0], soft);
  return [soft, ...(yield* stage(inUnits(soft.images[0]), searching("sharp", soft.nonnegative)))];
}

export function* steerStages({
  nonnegative: known,
  judged,
}: {
  nonnegative?: boolean;
  judged: boolean;
}): Steps<SteerAnswer> {
  const [{ frame, complex, scale, flat, seesLevel, reach, folds }] = yield* stage(undefined, ["survey"]);
  const inUnits = (x: Float64Array): Float64Array => x.map((value) => scale * value);
  if (folds === 0) return { frame, x: inUnits(flat), sharpness: 0, nonnegative: false, phaseRemoved: false };

  const [soft, sharp] = yield* searchPriors(complex ? false : known, inUnits);
  const { nonnegative } = soft;
  const sharpness = sharpShare(soft, sharp);
  const winner = sharpness > 0.5 ? sharp : soft;
  const [softFit, sharpFit, turned] = yield* stage(
    inUnits(winner.images[0]),
    judged || sharpness < 1 ? ["refit", rungsOf(soft)] : undefined,
    judged || sharpness > 0 ? ["refit", rungsOf(sharp)] : undefined,
    complex && winner === soft ? ["search", { prior: "soft", nonnegative }, soft.images] : undefined,
  );
  const blend = flat.map(
    (_, i) => (1 - sharpness) * (softFit?.answer[i] ?? 0) + sharpness * (sharpFit?.answer[i] ?? 0),
  );
  const [twin, turnedFit, fused] = yield* stage(
    inUnits(blend),
    judged ? ["twinError", rungsOf(winner), blend] : undefined,
    turned && turned.score < soft.score ? ["refit", rungsOf(turned), blend] : undefined,
    sharpness === 1 && !complex ? ["refitRegions", blend] : undefined,
  );
  const x = inUnits(turnedFit?.answer ?? fused?.x ?? blend).map((value) => (nonnegative ? Math.max(value, 0) : value));
  const answer = { frame, x, sharpness, nonnegative, phaseRemoved: turnedFit !== undefined, regions: fused?.regions };
  if (twin === undefined || !softFit || !sharpFit) return answer;

  const variance = mean(windowsOf(frame, blend).map((part) => variation(part) / part.length));
  const perMiss = meanSquareError(frame, softFit.judged, sharpFit.answer) / power(missesApart(soft, sharp));
  const seen = (perMiss * Math.max(winner.gap, LEAST_GAP * winner.score)) / variance;
  return { ...answer, evidence: { seen, unseen: (TWIN_FACTOR * twin) / variance, hidden: perMiss * reach, seesLevel } };
}
