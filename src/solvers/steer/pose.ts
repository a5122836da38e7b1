// A problem made ready for steertv: in units that its constants suit, and with some rows held out.
import { drawSubset, type Random, randomStream } from "../../base/random.ts";
import { sortedQuantile } from "../../base/statistics.ts";
import { energy, rootMeanSquare, sum, variation } from "../../base/vector.ts";
import { backProject, type ImageMap, measure } from "../../operators/images/image-map.ts";
import { bestConstant, multiscaleImage } from "../images/probes.ts";

export interface PosedImage {
  A: ImageMap;
  /** y, x and the levels are in units of `scale`. */
  y: Float64Array;
  scale: number;
  levels: number[];
  /** G, the mean diagonal of A'A. */
  gain: number;
  seesLevel: boolean;
  /** For each fold, 1 in the rows that it fits. There are none if a constant explains y, or there are too few rows. */
  folds: Uint8Array[];
}

/** Fewer groups than this are too few to hold one out. */
const LEAST_GROUPS = 4;
/** A row whose response to pictures has this many times the median power carries the coarse image, and is always fitted. */
const COARSE = 4;
const PROBES = 16;
/** One fold is enough if it holds so many groups, and so many numbers. */
const LARGE_FOLD = { groups: 3, rows: 400 };
/** The share of the energy of y that floats leave of a constant image. */
const ROUNDING = 1e-12;

/** Returns each row's group, and the groups that may be held out. Both parts of a complex sample go together. */
function groupsOf(A: ImageMap, random: Random): { groups: Int32Array; free: Int32Array } {
  const distinct = Int32Array.from(new Set(A.groups));
  if (A.groups && distinct.length >= LEAST_GROUPS) return { groups: A.groups, free: distinct };
  const groups = new Int32Array(A.rows).map((_, j) => Math.floor(j / A.parts));
  const reach = new Float64Array(A.rows / A.parts);
  for (let probe = 0; probe < PROBES; probe++) {
    const response = measure(A, multiscaleImage(A, random));
    for (let j = 0; j < A.rows; j++) reach[groups[j]] += response[j] ** 2;
  }
  const most = COARSE * sortedQuantile(reach.toSorted(), 0.5);
  return { groups, free: Int32Array.from(reach.keys()).filter((group) => reach[group] <= most) };
}

/** Three disjoint tenths of the groups. */
function holdOut(A: ImageMap, random: Random): Uint8Array[] {
  const { groups, free } = groupsOf(A, random);
  const count = Math.max(1, Math.round(new Set(groups).size / 10));
  if (free.length < LEAST_GROUPS) return [];
  const drawn = drawSubset(free, 3 * count, random);
  const folds = [0, 1, 2].map((fold) => {
    const held = new Set(drawn.subarray(fold * count, (fold + 1) * count));
    return Uint8Array.from(groups, (group) => Number(!held.has(group)));
  });
  return count >= LARGE_FOLD.groups && A.rows - sum(folds[0]) >= LARGE_FOLD.rows ? [folds[0]] : folds;
}

export function poseImage(A: ImageMap, measured: Float64Array): PosedImage {
  const random = randomStream(0, { stream: "steertv" });
  const signs = new Float64Array(A.parts * A.grid.pixels).map(() => random.sign());
  const gain = energy(measure(A, signs)) / signs.length;
  const size = rootMeanSquare(measured) || 1;
  const y = measured.map((value) => value / size);
  const { levels, rest, seesLevel } = bestConstant(A, y, gain);
  // The spread of the first step of steepest descent.
  const b = backProject(A, rest);
  const spread = (Math.sqrt(variation(b) / b.length) * energy(b)) / energy(measure(A, b));
  const varies = energy(rest) > ROUNDING * energy(y) && spread > 0;
  const unit = varies ? spread : 1;
  return {
    A,
    y: y.map((value) => value / unit),
    scale: size * unit,
    levels: levels.map((level) => level / unit),
    gain,
    seesLevel,
    folds: varies ? holdOut(A, random) : [],
  };
}
