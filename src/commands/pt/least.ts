// `pt` on an image, or a signal from a file: how few measurements it needs.

import { InputError, type Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { significant } from "../../base/rounding.ts";
import { sum } from "../../base/vector.ts";
import { requireTotalTrials } from "../../io/limits.ts";
import type { RowOf } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { Plan } from "../../runs/plan.ts";
import { protocolOf } from "../../simulation/cells.ts";
import type { MatrixEntry, Simulation } from "../../simulation/config/schema.ts";
import { estimateSeconds } from "../../simulation/cost.ts";
import type { Target } from "../../simulation/criterion.ts";
import { type Conditions, obstacleTo } from "../../simulation/obstacles.ts";
import { type SignalKeys, shapeOf, signalAt } from "../../simulation/own-jumps.ts";
import { type Least, leastUnit } from "../../simulation/search/least.ts";
import { labelled, matrixLabel, peakBytes, planSetting } from "../../simulation/setting.ts";
import { sweptTable } from "../../simulation/sweep/keys.ts";
import { trialTables } from "../../simulation/tables.ts";

export const LEAST = sweptTable(
  "least.csv",
  {
    solver: "text",
    m_over_n: "number",
    ci_low: "number",
    ci_high: "number",
    matrix: "text",
    fit: "text",
    trials: "number",
  },
  {},
);
export type LeastRow = RowOf<typeof LEAST>;

type Config = Omit<Simulation, "signal" | "matrix"> &
  Target &
  SignalKeys & { matrix: MatrixEntry[]; mOverN: number[]; precision?: number };

const WORDS = {
  "above-range": "needs more measurements than the largest mOverN gives",
  "below-range": "succeeds with any number of measurements",
  "no-fit": "has no least M/N, since its success does not rise with M",
};

function leastRow(
  { where, least: { value, low, high, fit }, series }: Least,
  conditions: Conditions,
  note: Note,
): LeastRow {
  const place = { solver: where.solver, matrix: matrixLabel(where.matrix) };
  const obstacle = fit === "above-range" && obstacleTo(series[series.length - 1].trials, conditions);
  if (obstacle) note(`${place.solver} on ${place.matrix} fails with the most measurements too, since ${obstacle}`);
  else if (fit !== "ok") note(`${place.solver} on ${place.matrix} ${WORDS[fit]}`);
  const enough = series.findIndex(
    ({ where: tried, trials }) => tried.mOverN >= value && trials.some(({ success }) => success),
  );
  const [above, below] = [enough, enough - 1].map((k) => series[k]?.where.rowsAre);
  if (above && below)
    note(`${place.solver} on ${place.matrix} succeeds with ${above}; the next that was tried is ${below}`);
  const [m_over_n, ci_low, ci_high] = [value, low, high].map((rate) => significant(rate, 4));
  return { ...place, m_over_n, ci_low, ci_high, fit, trials: sum(series.map(({ trials }) => trials.length)) };
}

/** The search goes up to the largest mOverN. */
export function planLeast(given: Config, note: Note, registry: Registry): Plan<Least> {
  const { signal, jumps = 0 } = signalAt(given, given.n, note);
  const config = { ...given, signal };
  const image = shapeOf(signal);
  const { solvers, matrix, n, mOverN, trials } = config;
  requireTotalTrials(solvers.length * matrix.length * trials);
  const protocol = protocolOf(config, { stopAtTarget: image && true });
  const searches = solvers.flatMap((solver) =>
    labelled(matrix).map((one) => {
      const at = (rate: number, tell: Note = () => {}) => planSetting(solver, one, image ?? n, rate, tell, registry);
      const most = at(Math.max(...mOverN), note);
      if (most.rowsAre && at(1).m === at(1 / n).m)
        throw new InputError(`matrix: pt searches over M, which ${most.rowsAre} would fix; leave their number out`);
      return { most, unit: leastUnit(config, most, jumps, protocol, image && ((m) => at(Math.min(m / n, 1)))) };
    }),
  );
  const settings = searches.map(({ most }) => most);
  const units = searches.map(({ unit }) => unit);
  const typical = (m: number): number => Math.min(m, 4 * jumps);
  return {
    units,
    bytes: peakBytes(settings, config.maxIterations),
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
      return {
        tables: { "least.csv": all.map((found) => leastRow(found, config, remark)), "grid.csv": grid, ...tables },
      };
    },
  };
}
