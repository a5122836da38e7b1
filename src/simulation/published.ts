// The numbers of Kang, Jung, Lee and Kim (2015), for their cases (a) to (d), and the settings that they belong to.
import { canonical } from "../runs/execute/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { Cell, Ensemble, Series } from "./cells.ts";
import { PAPER_CASES, type Simulation } from "./config/schema.ts";
import type { Target } from "./criterion.ts";

const [a, b, c, d] = PAPER_CASES.map(({ kOverM, mOverN }) => [kOverM, mOverN]);
export const CASES = { a, b, c, d };
export type CaseName = keyof typeof CASES;
export const CASE_NAMES = Object.keys(CASES) as CaseName[];

/** The most iterations that the paper allows. */
export const PAPER_CAP = 2000;

/** Mean iterations to -40 dB at N = 3600, Gaussian jumps. */
export const TABLE_III = {
  "ssamp-oracle": [60, 14, 17, 25],
  "ssamp-em": [66, 14, 16, 17],
  "tv-cp": [921, 515, 823, 1525],
  efla: [228, 192, 289, 335],
  "tvamp-paper-flsa": [36, 14, 39, 23],
  "grampa-bg": [121, 24, 28, 20],
};

/** The paper's iterations to -40 dB for Bernoulli jumps. */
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

export const caseAt = (kOverM: unknown, mOverN: unknown): CaseName | undefined =>
  CASE_NAMES.find((name) => CASES[name][0] === kOverM && CASES[name][1] === mOverN);

/** Case (a)'s are in the authors' demo_NMSE_over_iter.m. We fitted the others to the published counts. */
const WEIGHTS = { efla: [1e-2, 1e-3, 5e-4, 1e-4], "tv-cp": [0.5, 0.05, 0.05, 0.01] };

/** Whether our weight was chosen to match the published count, so that a match shows nothing. */
export const isFitted = (solver: string, name: CaseName): boolean => Object.hasOwn(WEIGHTS, solver) && name !== "a";

/** The paper's solvers in its k-th case, by their labels in the tables above. Its scripts start TV-CP in two ways. */
const paperForms = (k: number): (SolverSpec & { label?: string })[] => [
  { name: "ssamp-oracle", sigma0: 3 },
  { name: "ssamp-em" },
  { name: "tv-cp", stepIgnoresD: true, lambda: WEIGHTS["tv-cp"][k] },
  { name: "tv-cp", stepIgnoresD: true, lambda: WEIGHTS["tv-cp"][k], backProjectedStart: true },
  { name: "efla", ratio: WEIGHTS.efla[k] },
  { label: "tvamp-paper-flsa", name: "tvamp-flsa", tuneOnTrueSignal: true },
  { label: "tvamp-paper", name: "tvamp-condat", tuneOnTrueSignal: true },
  { name: "grampa-bg" },
];

type Law = Pick<Ensemble, "signal" | "noiseVariance" | "snrDb" | "channel">;
type Stopping = Target & Pick<Simulation, "maxIterations" | "tolerance" | "patience">;
type PublishedTable = Record<string, number[]>;

/** A series is known by its options, whatever its label. The cell is empty where its setting is not the paper's. */
function lookUp(
  table: PublishedTable | undefined,
  n: number,
  { signal, noiseVariance, snrDb, channel }: Law,
  series: Series<Cell>,
): number | "" {
  const { where, chosen } = series;
  const k = CASE_NAMES.indexOf(caseAt(where.kOverM, where.mOverN) as CaseName);
  const form = paperForms(k).find((one) => canonical({ ...one, label: undefined }) === canonical(chosen));
  const asPublished =
    where.n === n &&
    where.matrix.type === "gaussian" &&
    !where.matrix.ramp &&
    !where.matrix.mean &&
    !("texture" in signal && signal.texture) &&
    snrDb === undefined &&
    !channel &&
    signal.sigma0 === 1 &&
    signal.jumps === "binomial" &&
    noiseVariance === 1e-10;
  return (asPublished && form && table?.[form.label ?? form.name][k]) || "";
}

/** Returns the published count, from Table III or IV. The paper finds that TVAMP converges identically with either prox. */
export function publishedIterations(config: Law & Stopping, series: Series<Cell>): number | "" {
  const { signal, successNmse, successMaxError, maxIterations, tolerance, patience } = config;
  const table = ({ gaussian: TABLE_III, bernoulli: TABLE_IV } as Record<string, PublishedTable | undefined>)[
    signal.type
  ];
  const runsOn = maxIterations === PAPER_CAP && tolerance <= 1e-14 && !patience;
  if (!table || !runsOn || successNmse !== 1e-4 || successMaxError || config.criterion === "recovery") return "";
  return lookUp({ ...table, "tvamp-paper": table["tvamp-paper-flsa"] }, 3600, config, series);
}

/** Returns the published seconds per iteration, from Table V. */
export const publishedSeconds = (config: Law, series: Series<Cell>): number | "" =>
  lookUp(config.signal.type === "gaussian" && !series.where.isLazy ? TABLE_V : undefined, 10000, config, series);
