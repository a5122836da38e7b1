// NMSE against iteration, and the iterations needed to reach a target (the paper's section IV-B).

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { mean } from "../../base/vector.ts";
import { scalar } from "../../io/config/index.ts";
import { byFile, type RowOf } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { Unit } from "../../runs/execute/task.ts";
import type { Plan } from "../../runs/plan.ts";
import { CASE_TABLES, caseTables } from "../../simulation/case-tables.ts";
import { caseName, placeOf, planCases, planCells } from "../../simulation/cases.ts";
import { type Cell, type Ensemble, instanceOf, protocolOf, type Series, trialsIn } from "../../simulation/cells.ts";
import { defineSimulation } from "../../simulation/command.ts";
import { meanPoints, successRates } from "../../simulation/comparison.ts";
import {
  anyCaseList,
  type Case,
  earlyStopKey,
  imageShape,
  type MatrixEntry,
  oneOrMoreMatrices,
  signalLength,
  simulationKeys,
} from "../../simulation/config/schema.ts";
import { anySignal } from "../../simulation/config/signal-schema.ts";
import { criterionKey } from "../../simulation/criterion.ts";
import { completeCases, shapeOf, signalAt } from "../../simulation/own-jumps.ts";
import { publishedIterations } from "../../simulation/published.ts";
import { sweepSchema } from "../../simulation/sweep/keys.ts";
import { CHOICES, TRACE, TRIALS, trialTables } from "../../simulation/tables.ts";
import { PREDICTED_TRACES, predictedErrors, theoryKey, withTheory } from "../../simulation/theory/plan.ts";
import { nmseFigures } from "./figures.ts";
import { hasFloor } from "./mismatch.ts";
import { nmseSheets } from "./sheets.ts";
import {
  CROSSINGS,
  crossingRow,
  FLOOR,
  ITERATIONS,
  iterationsRow,
  PICTURES,
  pictureRows,
  roundDb,
  traceRows,
} from "./tables.ts";
import { floorTask } from "./task.ts";

const schema = (registry: Registry) =>
  z.strictObject({
    ...simulationKeys(registry),
    n: scalar(signalLength).prefault(3600).describe("the signal's length"),
    criterion: criterionKey("nmse"),
    signal: anySignal(registry),
    shape: imageShape.optional(),
    matrix: oneOrMoreMatrices(registry),
    cases: anyCaseList,
    stopAtTarget: z.boolean().default(false).describe("end each run at successNmse, when only the tables are wanted"),
    earlyStop: earlyStopKey,
    traceEvery: z.int().min(1).default(1).describe("after iteration 100, trace.csv keeps one row in this many"),
    sweep: sweepSchema,
    theory: theoryKey,
  });
/** One setting of a sweep, on one matrix. */
type Given = Omit<z.output<ReturnType<typeof schema>>, "matrix"> & { matrix: MatrixEntry };
type Config = Omit<Given, "signal" | "cases"> & Pick<Ensemble, "signal"> & { cases: Case[] };

/** The least-squares fit on the true jumps of one case's instances. */
function floorUnit(config: Config, cell: Cell): Unit<{ floor: RowOf<typeof FLOOR> }> {
  return {
    tasks: trialsIn(config, cell),
    async run(execute) {
      const fits = await Promise.all(
        Array.from({ length: trialsIn(config, cell) }, (_, k) => execute(floorTask(instanceOf(config, cell, k + 1)))),
      );
      const { solver: _solver, ...place } = placeOf(cell);
      const [snr, error] = (["snrDb", "nmseDb"] as const).map((key) => roundDb(mean(fits.map((fit) => fit[key]))));
      return { floor: { ...place, trials: fits.length, snr_db: snr, final_nmse_db: error } };
    },
  };
}

function plan(given: Given, note: Note, registry: Registry): Plan {
  const own = signalAt(given, given.n, note);
  const config = { ...given, signal: own.signal, cases: completeCases(given, given.n, own, registry) };
  const image = shapeOf(own.signal);
  const noisy = hasFloor(given);
  if (noisy && config.stopAtTarget)
    throw new InputError(
      "stopAtTarget would cut short the final errors, which are what noise or mismatch is judged by; set it to false",
    );
  const cells = planCases(config, image ?? config.n, note, registry);
  const work = planCells(
    config,
    cells,
    protocolOf(config, {
      trace: true,
      stopAtTarget: config.stopAtTarget,
      pictures: image && true,
      stopWhenSettled: config.earlyStop || undefined,
    }),
    noisy ? "error" : "speed",
  );
  const floors = noisy ? groupBy(cells, caseName).map(([cell]) => floorUnit(config, cell)) : [];
  const measured: Plan<Series<Cell> | { floor: RowOf<typeof FLOOR> }> = {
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
          ...caseTables(rows, (row) => Number(row.mean_iterations.toFixed(1))),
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
  return withTheory(measured, { config, settings: cells, note, registry }, predictedErrors);
}

export const nmse = defineSimulation({
  schema,
  tables: byFile(ITERATIONS, TRACE, ...CASE_TABLES, CROSSINGS, FLOOR, PREDICTED_TRACES, PICTURES, TRIALS, CHOICES),
  plan: (config, { note, registry }) => plan(config as Given, note, registry),
  isPlannedByMatrix: true,
  sheets: nmseSheets,
  isTypeset: true,
  comparison: {
    table: () => TRACE,
    points: (run) =>
      meanPoints(run, {
        iterations: ({ iterations_to_target: count }) => (count === Infinity ? Number.NaN : count),
        final_nmse_db: (row) => row.nmse_db,
      }),
    successRates,
  },
  figures: { names: ["trace", "noise", "sweep", "sweep-iterations", "images"], draw: nmseFigures },
});
