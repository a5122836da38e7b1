// The numbers of Kang, Jung, Lee and Kim (2015), for their cases (a) to (d).
import { PAPER_CASES } from "../trials/schema.ts";

const [a, b, c, d] = PAPER_CASES.map(({ kOverM, mOverN }) => [kOverM, mOverN]);
export const CASES = { a, b, c, d };
export type CaseName = keyof typeof CASES;
export const CASE_NAMES = Object.keys(CASES) as CaseName[];

/** Mean iterations to -40 dB at N = 3600, Gaussian jumps. */
export const TABLE_III = {
  "ssamp-oracle": [60, 14, 17, 25],
  "ssamp-em": [66, 14, 16, 17],
  "tv-cp": [921, 515, 823, 1525],
  efla: [228, 192, 289, 335],
  "tvamp-paper-flsa": [36, 14, 39, 23],
  "grampa-bg": [121, 24, 28, 20],
};

/** The same for Bernoulli jumps. */
export const TABLE_IV = {
  "ssamp-oracle": [66, 16, 25, Infinity],
  "ssamp-em": [75, 14, 28, 44],
  "tv-cp": [1044, 570, Infinity, Infinity],
  efla: [234, 191, 324, 494],
  "tvamp-paper-flsa": [54, 15, Infinity, 69],
  "grampa-bg": [143, 25, 39, 47],
};

/** Seconds per iteration at N = 10000, in MATLAB on a Core i7-3770. */
export const TABLE_V = {
  "ssamp-oracle": [0.014, 0.052, 0.05, 0.094],
  "ssamp-em": [0.012, 0.05, 0.049, 0.09],
  "tv-cp": [0.011, 0.049, 0.049, 0.088],
  efla: [0.017, 0.063, 0.062, 0.128],
  "tvamp-paper-flsa": [0.027, 0.055, 0.054, 0.081],
  "tvamp-paper": [0.01, 0.038, 0.038, 0.066],
  "grampa-bg": [0.012, 0.051, 0.052, 0.092],
};
