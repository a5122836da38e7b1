// The choice of a weight by held-out rows, and the fit of all rows at it. The path matters, so every fit starts on the first rung.
import { concatenate, energy, mean, variation } from "../../base/vector.ts";
import { finiteDifference } from "../../operators/differences.ts";
import { measure } from "../../operators/images/image-map.ts";
import { apply, applyAdjoint } from "../../operators/operator.ts";
import { PRIORS, SteerFit } from "./fit.ts";
import { withPhaseOf } from "./phase.ts";
import type { PosedImage } from "./pose.ts";

const FIRST_RUNG = -3;
const LAST_RUNG = 16;
/** A search ends two rungs past its best, but not before this one, as the first rungs may all be flat. */
const EARLIEST_END = 3;
/** What a rung must gain to become the best, in gaps. */
const GAIN = 0.06;
/** What an option may lose and still be kept, in gaps. */
const TOLERANCE = 0.5;

export interface Recipe {
  prior: keyof typeof PRIORS;
  nonnegative: boolean;
}

export interface Scored {
  /** The image of each fold. */
  images: Float64Array[];
  /** The misfit of each held-out row. */
  miss: Float64Array;
  /** The larger of the held-out and the fitted mean square misfit, and the excess of the first. */
  score: number;
  gap: number;
  /** Whether it fits better than pixels could fit real edges. */
  tooClose: boolean;
}

export interface Rungs extends Recipe {
  /** The best rung, and the one to answer from, which for soft is no later than its first that is too close. */
  best: number;
  answer: number;
  polished: boolean;
}

export const power = (values: Float64Array): number => energy(values) / values.length;

export const unlessWorse = <T extends Scored>(option: T, usual: T): T =>
  option.score < usual.score + TOLERANCE * usual.gap ? option : usual;

/** The share of the images' variance that is in negative pixels. */
export function negativeShare({ images }: Scored): number {
  const all = concatenate(images);
  return energy(all.filter((value) => value < 0)) / variation(all);
}

export function laplacian({ A: { grid, parts } }: PosedImage, x: Float64Array): Float64Array {
  const D = finiteDifference([grid.height, grid.width]);
  const planes = Array.from({ length: parts }, (_, part) => x.subarray(part * D.cols, (part + 1) * D.cols));
  return concatenate(planes.map((plane) => applyAdjoint(D, apply(D, plane))));
}

export const misfitOf = ({ A, y }: PosedImage, x: Float64Array): Float64Array =>
  measure(A, x).map((value, j) => y[j] - value);

function scoreOf(posed: PosedImage, images: Float64Array[]): Scored {
  const { A, folds } = posed;
  const misfits = images.map((x) => misfitOf(posed, x));
  const miss = concatenate(misfits.map((misfit, fold) => misfit.filter((_, j) => !folds[fold][j])));
  const fitted = mean(misfits.map((misfit, fold) => power(misfit.filter((_, j) => folds[fold][j]))));
  const floor = A.slack ? A.slack ** 2 * power(measure(A, laplacian(posed, images[0]))) : 0;
  const held = power(miss);
  return { images, miss, score: Math.max(held, fitted), gap: Math.max(held - fitted, 0), tooClose: fitted < floor };
}

/** Starts one fit. With a guide, it fits the image less the guide's phase, from zero. */
function startFit(posed: PosedImage, { prior, nonnegative }: Recipe, used?: Uint8Array, guide?: Float64Array) {
  const turned = guide && withPhaseOf(posed.A, guide);
  const fit = new SteerFit({
    ...posed,
    ...(turned && { A: turned.A, levels: [] }),
    used,
    prior: PRIORS[prior],
    nonnegative,
  });
  return { fit, rung: (k: number): Float64Array => turned?.restore(fit.rung(k)) ?? fit.rung(k) };
}

/** Lowers the weight while the held-out rows are better predicted. Sharp is then polished, unless that is worse. */
export function search(posed: PosedImage, recipe: Recipe, guides?: Float64Array[]): Rungs & Scored {
  const sharp = recipe.prior === "sharp";
  return posed.A.grid.workspace.scope(() => {
    const folds = posed.folds.map((used, fold) => startFit(posed, recipe, used, guides?.[fold]));
    const climb = (k: number): Scored =>
      scoreOf(
        posed,
        folds.map(({ rung }) => rung(k)),
      );
    let found: (Rungs & Scored) | undefined;
    let bookmarks: (() => void)[] = [];
    let firstClose = LAST_RUNG;
    for (let k = FIRST_RUNG; !found || k <= Math.min(Math.max(EARLIEST_END, found.best + 2), LAST_RUNG); k++) {
      const now = climb(k);
      if (now.tooClose && !sharp) firstClose = Math.min(firstClose, k);
      if (found && !(now.score < found.score - GAIN * found.gap)) continue;
      found = { ...recipe, ...now, best: k, answer: Math.min(k, firstClose), polished: false };
      if (sharp) bookmarks = folds.map(({ fit }) => fit.bookmark());
    }
    if (!sharp) return found;
    for (const restore of bookmarks) restore();
    const { best } = found;
    const polished = scoreOf(
      posed,
      folds.map(({ fit }) => fit.polish(best)),
    );
    return unlessWorse({ ...found, ...polished, polished: true }, found);
  });
}

/** Fits all the rows. It gives the image of the rung to answer from, and that of the best, which the held-out rows judged. */
export function refit(
  posed: PosedImage,
  rungs: Rungs,
  guide?: Float64Array,
): Record<"answer" | "judged", Float64Array> {
  return posed.A.grid.workspace.scope(() => {
    const { fit, rung } = startFit(posed, rungs, undefined, guide);
    let judged = rung(FIRST_RUNG);
    let answer = judged;
    for (let k = FIRST_RUNG + 1; k <= rungs.best; k++) {
      judged = rung(k);
      if (k <= rungs.answer) answer = judged;
    }
    if (rungs.polished) answer = judged = fit.polish(rungs.best);
    return { answer, judged };
  });
}
