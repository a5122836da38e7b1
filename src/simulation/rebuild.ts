// A stored trial, from its row of trials.csv and its run's config.

import { InputError } from "../base/errors.ts";
import type { Row } from "../io/tables.ts";
import type { SignalSpec } from "../signals/registry.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import { instanceOf } from "./cells.ts";
import { type Case, labelOf, type MatrixEntry, type Simulation, type SolverEntry } from "./config/schema.ts";
import { hasOwnJumps, type SignalKeys, signalAt } from "./own-jumps.ts";
import { labelled, matrixLabel } from "./setting.ts";
import { describeOptions } from "./tables.ts";
import type { Trial } from "./trial.ts";
import { expandCandidates } from "./tuning.ts";

type StoredConfig = Omit<Simulation, "matrix"> &
  Pick<SignalKeys, "shape"> & {
    matrix?: MatrixEntry | MatrixEntry[];
    cases?: Partial<Case>[];
  };

/** It runs for just as many iterations as the row says, whichever rule ended it. */
export function rebuildTrial(config: StoredConfig, drawnJumps: SignalSpec["jumps"] | undefined, row: Row): Trial {
  const [n, m, kOverM, mOverN, trial] = [row.n, row.m, row.k_over_m, row.m_over_n, row.trial].map(Number);
  const matrices = [config.matrix ?? { type: "gaussian" }].flat();
  const matrix = matrices.length > 1 ? labelled(matrices).find((one) => matrixLabel(one) === row.matrix) : matrices[0];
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
  if (!matrix || !solver)
    throw new InputError(`its run.json has no ${matrix ? `solver "${row.solver}"` : `matrix "${row.matrix}"`}`);

  const oversample = row.oversample === undefined ? undefined : Number(row.oversample);
  const signal = hasOwnJumps(config.signal)
    ? signalAt({ ...config, oversample }, n, () => {}).signal
    : { ...config.signal, jumps: drawnJumps ?? "binomial" };
  const ensemble = { ...config, signal, noiseVariance: Number(row.noise_variance ?? config.noiseVariance) };
  return {
    instance: instanceOf(ensemble, { matrix, n, m, kOverM }, trial),
    solver,
    protocol: { maxIterations: Number(row.iterations), tolerance: 0, successNmse: config.successNmse },
  };
}
