// A stored trial, from its row of trials.csv and its run's config.

import { InputError } from "../base/errors.ts";
import type { SignalSpec } from "../signals/registry.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import { instanceOf } from "./cells.ts";
import { type Case, labelOf, type MatrixEntry, type Simulation, type SolverEntry } from "./config/schema.ts";
import { hasOwnJumps, type SignalKeys, signalAt } from "./own-jumps.ts";
import { matrixLabel } from "./setting.ts";
import type { Sweep } from "./sweep/keys.ts";
import { configOfRow } from "./sweep/paths.ts";
import { labelledMatrices } from "./sweep/variants.ts";
import { describeOptions, type TrialRow } from "./tables.ts";
import type { Trial } from "./trial.ts";
import { expandCandidates } from "./tuning.ts";

type StoredConfig = Omit<Simulation, "matrix"> &
  Pick<SignalKeys, "shape"> & {
    matrix?: MatrixEntry | MatrixEntry[];
    cases?: Partial<Case>[];
    sweep?: Sweep;
  };

/** Returns the trial of a row. It runs for just as many iterations as the row says, whichever rule ended it. */
export function rebuildTrial(stored: StoredConfig, drawnJumps: SignalSpec["jumps"] | undefined, row: TrialRow): Trial {
  const matrices = labelledMatrices(stored);
  const listed = matrices.length > 1 ? matrices.find((one) => matrixLabel(one) === row.matrix) : matrices[0];
  if (!listed) throw new InputError(`its run.json has no matrix "${row.matrix}"`);
  const config = configOfRow({ ...stored, matrix: listed }, row);
  const { matrix } = config;
  const { n, m, k_over_m: kOverM, m_over_n: mOverN, trial } = row;
  const entry = config.solvers.find((one) => labelOf(one) === row.solver);
  // A matrix that sets M has one case, whatever M/N that gives.
  const [only] = config.cases ?? [];
  const own = (config.cases?.find((one) => one.mOverN === mOverN && (one.kOverM ?? kOverM) === kOverM) ?? only)
    ?.solvers;
  const candidates = entry ? expandCandidates({ ...entry, ...own?.[labelOf(entry)] } as SolverEntry) : [];
  const words = (options: unknown): string[] => String(options).split(" ");
  const hasOptionsOfRow = (one: SolverSpec): boolean =>
    words(row.options).every((option) => words(describeOptions(one)).includes(option));
  const solver = candidates.length > 1 ? candidates.find(hasOptionsOfRow) : candidates[0];
  if (!solver) throw new InputError(`its run.json has no solver "${row.solver}"`);

  const signal = hasOwnJumps(config.signal)
    ? signalAt(config, n, () => {}).signal
    : { ...config.signal, jumps: drawnJumps ?? "binomial" };
  const ensemble = { ...config, signal };
  return {
    instance: instanceOf(ensemble, { matrix, n, m, kOverM }, trial),
    solver,
    protocol: { maxIterations: row.iterations, tolerance: 0, successNmse: config.successNmse },
  };
}
