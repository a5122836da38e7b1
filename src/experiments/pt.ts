// The phase transition: for each M/N, the K/M at which half the trials succeed (the paper's section IV-A).
import { z } from "zod";
import { InputError } from "../errors.ts";
import type { Note } from "../io/bytes.ts";
import { evaluateExpression, numberList, tidy } from "../io/config/index.ts";
import { requireTotalTrials } from "../io/limits.ts";
import { groupBy, type Row } from "../io/tables.ts";
import { sum } from "../numerics/vector.ts";
import type { Unit } from "../runner/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import {
  cellUnit,
  chooseBest,
  type Draws,
  matrixLabel,
  peakBytes,
  pilotCount,
  planSetting,
  protocolOf,
  runOne,
  type Series,
  type Setting,
  TRIAL_TABLES,
  trialTables,
} from "./common/cells.ts";
import { estimateSeconds } from "./common/cost.ts";
import { type MatrixEntry, matrixEntry, share, simulationKeys } from "./common/schema.ts";
import { bestGuess, fitThreshold, type Range, searchThreshold, tally } from "./common/threshold.ts";
import { defineExperiment } from "./experiment.ts";
import type { Protocol } from "./tasks/trial.ts";

const PAPER_GRID = "0.05:0.025:0.99";
export const WHOLE_RANGE: Range = [0.01, 1];
/** A pilot search is this many times `pilotTrials` long. */
const PILOT_SEARCH = 4;

/** With candidates, each first gets a short search on pilot instances, and the highest threshold wins. */
export function searchUnit(draws: Draws, setting: Setting, protocol: Protocol, range: Range): Unit<Series> {
  const pilots = PILOT_SEARCH * draws.pilotTrials;
  return {
    tasks: draws.trials + pilotCount(setting, pilots),
    async run(execute) {
      const search = (solver: SolverSpec, count: number, direction: number) =>
        searchThreshold(range, count, (kOverM, repeat) =>
          runOne(execute, draws, { ...setting, kOverM }, solver, protocol, direction * repeat),
        );
      const chosen = await chooseBest(setting.candidates, async (candidate) => [
        -bestGuess(await search(candidate, pilots, -1), range).threshold,
      ]);
      return { where: setting, chosen, trials: await search(chosen, draws.trials, 1), searched: range };
    },
  };
}

/** Matrices of one family are told apart by the options in which they differ. */
function labelled(matrices: MatrixEntry[]): MatrixEntry[] {
  const named = matrices.map((matrix) => {
    const kin = matrices.filter(({ type }) => type === matrix.type);
    const differing = Object.entries(matrix).filter(
      ([key, value]) => key !== "label" && kin.some((other) => other[key] !== value),
    );
    return { ...matrix, label: matrix.label ?? [matrix.type, ...differing.map((pair) => pair.join("="))].join(" ") };
  });
  if (new Set(named.map(matrixLabel)).size < named.length)
    throw new InputError("matrix: two entries are the same, or have the same label");
  return named;
}

export const CURVE_COLUMNS = ["solver", "matrix", "m_over_n", "k_over_m", "ci_low", "ci_high", "fit", "trials"];

export function curveTables(all: Series[], note: Note): { curve: Row[]; grid: Row[] } {
  const round = (value: number): number => Number(value.toFixed(4));
  const columns = groupBy(all, ({ where }) => [where.solver, where.matrix, where.mOverN]).map((group) => {
    const { solver, matrix, mOverN } = group[0].where;
    const place = { solver, matrix: matrixLabel(matrix), m_over_n: mOverN };
    const trials = group.flatMap((series) => series.trials);
    const tallies = tally(trials);
    const { value, low, high, fit } = fitThreshold(tallies, group[0].searched);
    return {
      point: { ...place, k_over_m: round(value), ci_low: round(low), ci_high: round(high), fit, trials: trials.length },
      cells: tallies.map(({ kOverM, ...counts }) => ({ ...place, k_over_m: kOverM, ...counts })),
    };
  });
  const curve = columns.map(({ point }) => point);
  const words = {
    "above-range": "lies above the K/M tried",
    "below-range": "lies below the K/M tried",
    "no-fit": "cannot be fitted, since success does not fall with K/M",
  };
  for (const group of groupBy(curve, ({ solver, matrix, fit }) => [solver, matrix, fit])) {
    const [{ solver, matrix, fit }] = group;
    if (fit !== "ok")
      note(
        `${solver} on ${matrix}, M/N = ${group.map((point) => point.m_over_n).join(", ")}: the crossing ${words[fit]}`,
      );
  }
  return { curve, grid: columns.flatMap(({ cells }) => cells) };
}

/** A row for each solver and matrix, and a column for each M/N; on its side if that would be too wide. */
export function summariseCurve(curve: Row[]): Row[] {
  const several = new Set(curve.map((point) => point.matrix)).size > 1;
  const name = (point: Row): string => (several ? `${point.solver} on ${point.matrix}` : `${point.solver}`);
  const text = ({ k_over_m: value, ci_low: low, ci_high: high, fit }: Row): string =>
    Number.isNaN(value)
      ? String(fit).replace("-range", "")
      : `${Number(value).toFixed(2)}${low === undefined ? "" : `\u00b1${((Number(high) - Number(low)) / 2).toFixed(2).slice(1)}`}`;
  const rates = groupBy(curve, (point) => point.m_over_n);
  if (rates.length > 10)
    return rates.map((points) => ({
      "M/N": points[0].m_over_n,
      ...Object.fromEntries(points.map((point) => [name(point), text(point)])),
    }));
  return groupBy(curve, name).map((points) => ({
    "K/M at M/N =": name(points[0]),
    ...Object.fromEntries(points.map((point) => [Number(point.m_over_n).toFixed(3).replace(/0$/, ""), text(point)])),
  }));
}

export const pt = defineExperiment({
  schema: z.strictObject({
    ...simulationKeys,
    matrix: z.union([matrixEntry.transform((one) => [one]), z.array(matrixEntry).min(1)]).prefault("gaussian"),
    mOverN: numberList(share).prefault([0.1, 0.3, 0.5, 0.7, 0.9]),
    kOverM: numberList(share).optional().describe("the grid; an adaptive search stays between its ends"),
    search: z.enum(["adaptive", "grid"]).default("adaptive"),
  }),
  tables: {
    "curve.csv": { columns: CURVE_COLUMNS },
    "grid.csv": { columns: ["solver", "matrix", "m_over_n", "k_over_m", "trials", "successes"] },
    ...TRIAL_TABLES,
  },
  plan(config, note) {
    const { solvers, mOverN, kOverM, n, trials } = config;
    const levels = config.search === "grid" ? (kOverM ?? evaluateExpression(PAPER_GRID).map(tidy)) : undefined;
    requireTotalTrials(solvers.length * config.matrix.length * mOverN.length * (levels?.length ?? 1) * trials);
    const settings = solvers.flatMap((solver) =>
      labelled(config.matrix).flatMap((matrix) => mOverN.map((rate) => planSetting(solver, matrix, n, rate, note))),
    );
    const protocol = protocolOf(config);
    const range: Range = kOverM ? [Math.min(...kOverM), Math.max(...kOverM)] : WHOLE_RANGE;
    const unitsOf = (setting: Setting): Unit<Series>[] =>
      levels?.map((level) => cellUnit(config, { ...setting, kOverM: level }, protocol)) ?? [
        searchUnit(config, setting, protocol, range),
      ];
    const units = settings.map(unitsOf);
    return {
      units: units.flat(),
      bytes: peakBytes(settings),
      seconds: sum(
        settings.map((setting, k) => estimateSeconds(setting, protocol, sum(units[k].map(({ tasks }) => tasks)), 0.5)),
      ),
      tabulate(all: Series[], remark) {
        const { curve, grid } = curveTables(all, remark);
        return {
          tables: { "curve.csv": curve, "grid.csv": grid, ...trialTables(all) },
          summary: summariseCurve(curve),
        };
      },
    };
  },
});
