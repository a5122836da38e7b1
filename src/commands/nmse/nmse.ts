// NMSE against iteration, and the iterations needed to reach a target (the paper's section IV-B).

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { significant } from "../../base/rounding.ts";
import { type Estimate, meanInterval, sortedQuantile, standardError } from "../../base/statistics.ts";
import { decibels, mean } from "../../base/vector.ts";
import { scalar } from "../../io/config/index.ts";
import type { Row } from "../../io/tables.ts";
import { THUMBNAIL_COLUMNS } from "../../io/thumbnail.ts";
import type { Registry } from "../../plugins/registry.ts";
import { nmseFigures } from "../../report/figures/cases.ts";
import type { Unit } from "../../runs/execute/task.ts";
import type { Plan } from "../../runs/plan.ts";
import { CASE_TABLES, caseTables } from "../../simulation/case-tables.ts";
import { caseName, placeOf, planCases, planCells } from "../../simulation/cases.ts";
import { type Cell, type Ensemble, instanceOf, protocolOf, type Series, trialsIn } from "../../simulation/cells.ts";
import { defineSimulation } from "../../simulation/command.ts";
import {
  anyCaseList,
  anySignal,
  type Case,
  imageShape,
  length,
  simulationKeys,
} from "../../simulation/config/schema.ts";
import { criterionKey } from "../../simulation/criterion.ts";
import { completeCases, shapeOf, signalAt } from "../../simulation/own-jumps.ts";
import { publishedIterations } from "../../simulation/published.ts";
import { sweep, sweepable, swept } from "../../simulation/sweep.ts";
import { TRIAL_TABLES, trialTables } from "../../simulation/tables.ts";
import { iterationSheets } from "./sheets.ts";
import { floorTask } from "./task.ts";

const inDecibels = (value: number): number => Number(value.toFixed(2));

function iterationsRow({ where, trials }: Series<Cell>) {
  const counts = trials.map(({ reachedAt }) => reachedAt).filter(Number.isFinite);
  const average = counts.length > 0 ? significant(mean(counts)) : Infinity;
  return {
    ...placeOf(where),
    trials: trials.length,
    reached: counts.length,
    mean_iterations: average,
    std_error: significant(standardError(counts), 4),
    final_nmse_db: inDecibels(mean(trials.map(({ nmseDb }) => nmseDb))),
  };
}

/** Each trial's error in dB at one iteration. A run that has ended keeps its final error. */
const errorsAt = ({ trials }: Series<Cell>, iteration: number): Float64Array =>
  Float64Array.from(trials, ({ trace = [], nmseDb }) => trace[iteration - 1] ?? nmseDb);

function iterationsOf({ trials }: Series<Cell>): number[] {
  // The iteration that lost a good estimate has no entry in the trace, and must be shown.
  const lengths = trials.map(({ trace = [], nmseDb }) => trace.length + Number(nmseDb === Infinity));
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  return Array.from({ length: longest }, (_, k) => k + 1);
}

/** Averages in dB, as the paper does. */
function traceRows(series: Series<Cell>, every = 1): Row[] {
  return iterationsOf(series)
    .filter((iteration, _, { length }) => iteration <= 100 || iteration % every === 0 || iteration === length)
    .map((iteration) => {
      const values = errorsAt(series, iteration).sort();
      return {
        ...placeOf(series.where),
        iteration,
        nmse_db: inDecibels(mean(values)),
        p10_db: inDecibels(sortedQuantile(values, 0.1)),
        p90_db: inDecibels(sortedQuantile(values, 0.9)),
      };
    });
}

/** Where the mean trace first reaches the target, and where the ends of its 95 % band do. */
function crossingRow(series: Series<Cell>, successNmse: number): Row {
  const band = iterationsOf(series).map((iteration) => meanInterval(errorsAt(series, iteration)));
  const first = (edge: keyof Estimate): number => {
    if (band.at(-1)?.value === Infinity) return Infinity;
    if (band.some((one) => Number.isNaN(one[edge]))) return Number.NaN;
    return band.findIndex((one) => one[edge] <= decibels(successNmse)) + 1 || Infinity;
  };
  return {
    ...placeOf(series.where),
    trials: series.trials.length,
    iteration: first("value"),
    ci_low: first("low"),
    ci_high: first("high"),
  };
}

const schema = (registry: Registry) =>
  z.strictObject({
    ...simulationKeys(registry),
    n: scalar(length).prefault(3600),
    criterion: criterionKey("nmse"),
    signal: anySignal,
    shape: imageShape.optional(),
    cases: anyCaseList,
    stopAtTarget: z.boolean().default(false).describe("end each run at successNmse, when only the tables are wanted"),
    traceEvery: z.int().min(1).default(1).describe("after iteration 100, trace.csv keeps one row in this many"),
    sweep,
  });
type Given = z.output<ReturnType<typeof schema>>;
type Config = Omit<Given, "signal" | "cases"> & Pick<Ensemble, "signal"> & { cases: Case[] };

/** The first trial's image, estimate and error. */
function pictureRows({ where, trials: [{ pictures, nmseDb }] }: Series<Cell>): Row[] {
  return Object.entries(pictures ?? {}).map(([kind, picture]) => ({
    ...placeOf(where),
    kind,
    nmse_db: nmseDb,
    ...picture,
  }));
}

/** The least-squares fit on the true jumps of one case's instances. */
function floorUnit(config: Config, cell: Cell): Unit<{ floor: Row }> {
  return {
    tasks: trialsIn(config, cell),
    async run(execute) {
      const fits = await Promise.all(
        Array.from({ length: trialsIn(config, cell) }, (_, k) => execute(floorTask(instanceOf(config, cell, k + 1)))),
      );
      const { solver: _solver, ...place } = placeOf(cell);
      const [snr, error] = (["snrDb", "nmseDb"] as const).map((key) => inDecibels(mean(fits.map((fit) => fit[key]))));
      return { floor: { ...place, trials: fits.length, snr_db: snr, final_nmse_db: error } };
    },
  };
}

function plan(given: Given, note: Note, registry: Registry): Plan<Series<Cell> | { floor: Row }> {
  const own = signalAt(given, given.n, note);
  const config = { ...given, signal: own.signal, cases: completeCases(given, given.n, own, registry) };
  const image = shapeOf(own.signal);
  const noisy = config.sweep?.noiseVariance !== undefined;
  if (noisy && config.stopAtTarget)
    throw new InputError("stopAtTarget would cut short the final errors of a noise sweep; set it to false");
  const cells = planCases(config, image ?? config.n, note, registry);
  const work = planCells(
    config,
    cells,
    protocolOf(config, { trace: true, stopAtTarget: config.stopAtTarget, pictures: image && true }),
    noisy ? "error" : "speed",
  );
  const floors = noisy ? groupBy(cells, caseName).map(([cell]) => floorUnit(config, cell)) : [];
  return {
    ...work,
    units: [...work.units, ...floors],
    tabulate(results) {
      const all = results.filter((result) => "where" in result);
      const floor = results.flatMap((result) => ("floor" in result ? [result.floor] : []));
      const rows = all.map((series) => ({ ...iterationsRow(series), paper: publishedIterations(config, series) }));
      return {
        tables: {
          "iterations.csv": rows,
          "trace.csv": all.flatMap((series) => traceRows(series, config.traceEvery)),
          ...caseTables(rows, (row) => Number(Number(row.mean_iterations).toFixed(1))),
          // A trace that ends at the target would hold the mean up.
          ...(config.stopAtTarget
            ? {}
            : { "crossings.csv": all.map((series) => crossingRow(series, config.successNmse)) }),
          ...(noisy ? { "floor.csv": floor } : {}),
          ...(image ? { "pictures.csv": all.flatMap(pictureRows) } : {}),
          ...trialTables(all),
        },
      };
    },
  };
}

export const nmse = defineSimulation({
  schema,
  tables: sweepable({
    "iterations.csv": {
      columns: ["solver", "k_over_m", "m_over_n", "trials", "reached", "mean_iterations", "std_error", "final_nmse_db"],
      later: ["paper"],
    },
    "trace.csv": {
      columns: ["solver", "k_over_m", "m_over_n", "iteration", "nmse_db", "p10_db", "p90_db"],
      bulky: true,
    },
    ...CASE_TABLES,
    "crossings.csv": { columns: ["solver", "k_over_m", "m_over_n", "trials", "iteration", "ci_low", "ci_high"] },
    "floor.csv": { columns: ["k_over_m", "m_over_n", "trials", "snr_db", "final_nmse_db"] },
    "pictures.csv": {
      columns: ["solver", "k_over_m", "m_over_n", "kind", "nmse_db", ...THUMBNAIL_COLUMNS],
      bulky: true,
    },
    ...TRIAL_TABLES,
  }),
  plan: (config, { note, registry }) => swept(config, note, (one, remark) => plan(one, remark, registry)),
  sheets: iterationSheets,
  figures: { names: ["trace", "noise", "images"], draw: nmseFigures },
});
