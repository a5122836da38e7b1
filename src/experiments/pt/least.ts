// `pt` on a signal from a file: how few measurements it needs.

import type { Note } from "../../errors.ts";
import { requireTotalTrials } from "../../io/limits.ts";
import type { Row } from "../../io/tables.ts";
import { groupBy, significant } from "../../io/tables.ts";
import { sum } from "../../numerics/vector.ts";
import { type FileSignal, fixSignal, storedSignal } from "../../plugins/file-signal.ts";
import type { Registry } from "../../plugins/registry.ts";
import { protocolOf } from "../../trials/cells.ts";
import { estimateSeconds } from "../../trials/cost.ts";
import type { MatrixEntry, Simulation } from "../../trials/schema.ts";
import { type Least, leastUnit } from "../../trials/search/least.ts";
import { labelled, matrixLabel, peakBytes, planSetting } from "../../trials/setting.ts";
import { trialTables } from "../../trials/tables.ts";
import type { Plan } from "../common/experiment.ts";

export const LEAST_COLUMNS = ["solver", "m_over_n", "ci_low", "ci_high", "matrix", "fit", "trials"] as const;

type Config = Omit<Simulation, "signal" | "matrix"> & { matrix: MatrixEntry[]; mOverN: number[]; precision?: number };

const WORDS = {
  "above-range": "needs more measurements than the largest mOverN gives",
  "below-range": "succeeds with any number of measurements",
  "no-fit": "has no least M/N, since its success does not rise with M",
};

function leastRow({ where, least: { value, low, high, fit }, series }: Least, note: Note): Row {
  const place = { solver: where.solver, matrix: matrixLabel(where.matrix) };
  if (fit !== "ok") note(`${place.solver} on ${place.matrix} ${WORDS[fit]}`);
  const [m_over_n, ci_low, ci_high] = [value, low, high].map((rate) => significant(rate, 4));
  return { ...place, m_over_n, ci_low, ci_high, fit, trials: sum(series.map(({ trials }) => trials.length)) };
}

/** The search goes up to the largest mOverN. */
export function planLeast(given: Config, file: FileSignal, note: Note, registry: Registry): Plan<Least> {
  const config = { ...given, signal: fixSignal(file, given.n, given.successNmse, note) };
  const { solvers, matrix, n, mOverN, trials } = config;
  requireTotalTrials(solvers.length * matrix.length * trials);
  const settings = solvers.flatMap((solver) =>
    labelled(matrix).map((one) => planSetting(solver, one, n, Math.max(...mOverN), note, registry)),
  );
  const protocol = protocolOf(config);
  const { jumps } = storedSignal(file.path);
  const units = settings.map((setting) => leastUnit(config, setting, jumps, protocol));
  const typical = (m: number): number => Math.min(m, 4 * jumps);
  return {
    units,
    bytes: peakBytes(settings),
    seconds: sum(
      settings.map((one, k) => estimateSeconds({ ...one, m: typical(one.m) }, protocol, units[k].tasks, 0.5)),
    ),
    tabulate(all: Least[], remark) {
      const series = all.flatMap((found) => found.series);
      const grid = series.map(({ where, trials: own }) => ({
        solver: where.solver,
        matrix: matrixLabel(where.matrix),
        m_over_n: where.mOverN,
        k_over_m: own[0].kOverM,
        trials: own.length,
        successes: own.filter(({ success }) => success).length,
      }));
      const tables = trialTables(series);
      // One choice serves every M.
      if (tables["choices.csv"])
        tables["choices.csv"] = groupBy(tables["choices.csv"], (row) => [row.solver, row.matrix]).map(([row]) => ({
          ...row,
          m_over_n: "",
        }));
      return { tables: { "least.csv": all.map((found) => leastRow(found, remark)), "grid.csv": grid, ...tables } };
    },
  };
}
