// Seconds to the target error against N, and seconds per iteration (the paper's section IV-C).

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { significant } from "../../base/rounding.ts";
import { standardDeviation } from "../../base/statistics.ts";
import { mean } from "../../base/vector.ts";
import { numberList, scalar } from "../../io/config/index.ts";
import { LIMITS, requireTotalTrials } from "../../io/limits.ts";
import { byFile } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { PlanContext } from "../../runs/command.ts";
import { countTasks } from "../../runs/execute/task.ts";
import { joinPlans, type Output, type PartialPlan, type Plan } from "../../runs/plan.ts";
import { CASE_TABLES, caseTables } from "../../simulation/case-tables.ts";
import { caseName, placeOf, planCases, planCells } from "../../simulation/cases.ts";
import { type Cell, protocolOf, type ScoredTrial, type Series } from "../../simulation/cells.ts";
import { defineSimulation } from "../../simulation/command.ts";
import { meanPoints, successRates } from "../../simulation/comparison.ts";
import {
  anyCaseList,
  earlyStopKey,
  imageShape,
  labelOf,
  type MatrixEntry,
  oneOrMoreMatrices,
  signalLength,
  simulationKeys,
} from "../../simulation/config/schema.ts";
import { anySignal } from "../../simulation/config/signal-schema.ts";
import { criterionKey } from "../../simulation/criterion.ts";
import { completeCases, hasOwnJumps, shapeOf, signalAt } from "../../simulation/own-jumps.ts";
import { publishedSeconds } from "../../simulation/published.ts";
import { CHOICES, type TrialRow, trialTables } from "../../simulation/tables.ts";
import { runtimeFigures } from "./figures.ts";
import { tabledSize, timeSheets } from "./sheets.ts";
import { RUNTIME, type RuntimeRow, TIMED_TRIALS } from "./tables.ts";

const perIteration = ({ seconds, setupSeconds, iterations }: ScoredTrial): number =>
  (seconds - setupSeconds) / iterations;

/** `rivals` are the series that must also have reached the target for a trial's time to count. */
function runtimeRow({ where, trials }: Series<Cell>, rivals: Series<Cell>[]): Omit<RuntimeRow, "paper"> {
  const counted = trials.filter(({ success }, k) => success && rivals.every((rival) => rival.trials[k].success));
  const totals = counted.map(({ seconds }) => seconds);
  const each = trials.map(perIteration);
  return {
    ...placeOf(where),
    n: where.n,
    trials: trials.length,
    reached: trials.filter(({ success }) => success).length,
    seconds: totals.length > 0 ? significant(mean(totals), 4) : Infinity,
    seconds_per_iteration: significant(mean(each), 4),
    seconds_std: significant(standardDeviation(totals), 3),
    seconds_per_iteration_std: significant(standardDeviation(each), 3),
    counted: totals.length,
  };
}

const schema = (registry: Registry) =>
  z.strictObject({
    ...simulationKeys(registry),
    n: numberList(signalLength).prefault([400, 900, 1600]).describe("the lengths of the signal"),
    criterion: criterionKey("nmse"),
    signal: anySignal(registry),
    shape: z
      .union([imageShape, z.array(imageShape).min(1)])
      .optional()
      .describe("an image's height and width, or a list of those"),
    matrix: oneOrMoreMatrices(registry),
    cases: anyCaseList,
    earlyStop: earlyStopKey,
    commonTrialsOnly: z
      .union([z.boolean(), z.array(z.string())])
      .default(false)
      .describe("the paper's rule: time only the trials that every solver solved, or every one with these labels"),
    perIteration: z
      .strictObject({ n: scalar(signalLength), maxIterations: scalar(z.int().min(1).max(LIMITS.iterations)) })
      .optional()
      .describe("one more size, at which runs are cut short and only an iteration is timed; table.csv is then of it"),
  });
/** The config for one matrix. */
type Config = Omit<z.output<ReturnType<typeof schema>>, "matrix"> & { matrix: MatrixEntry };

function tabulate(config: Config, all: Series<Cell>[], note: Note): Output {
  const labels = config.solvers.map(labelOf);
  const { commonTrialsOnly: rule, signal } = config;
  const deciding = Array.isArray(rule) ? rule : rule ? labels : [];
  const absent = deciding.filter((label) => !labels.includes(label));
  if (absent.length > 0) note(`commonTrialsOnly names ${absent.join(", ")}, which this run does not have`);
  const rivalsOf = ({ where }: Series<Cell>) =>
    all.filter(
      (other) =>
        deciding.includes(other.where.solver) && other.where.n === where.n && caseName(other.where) === caseName(where),
    );
  // Of runs that were cut short only the quickest arrive, so their mean would flatter.
  const untimed = { seconds: Number.NaN, seconds_std: Number.NaN, counted: 0 };
  const rows = all.map((series) => ({
    ...runtimeRow(series, rivalsOf(series)),
    ...(series.where.n === config.perIteration?.n ? untimed : {}),
    paper: hasOwnJumps(signal) ? "" : publishedSeconds({ ...config, signal }, series),
  }));
  return {
    tables: {
      "runtime.csv": rows,
      ...caseTables(
        rows.filter(({ n }) => n === tabledSize(config)),
        (row) => row.seconds_per_iteration,
      ),
      ...trialTables(all, (trial) => ({ seconds_per_iteration: significant(perIteration(trial), 4) })),
    },
  };
}

function plan(config: Config, { note, registry }: PlanContext): Plan<Series<Cell>> {
  const timed = (sizes: number[], maxIterations: number): PartialPlan<Series<Cell>> =>
    joinPlans(
      sizes.map((n) => {
        const own = signalAt(config, n, note);
        const sized = { ...config, signal: own.signal, cases: completeCases(config, n, own, registry) };
        const cells = planCases(sized, shapeOf(own.signal) ?? n, note, registry);
        return planCells(
          sized,
          cells,
          protocolOf(config, {
            maxIterations,
            stopAtTarget: true,
            timed: true,
            stopWhenSettled: config.earlyStop || undefined,
          }),
        );
      }),
    );
  const { perIteration: brief } = config;
  if (brief && config.n.includes(brief.n))
    throw new InputError(`perIteration: n lists ${brief.n} too, and so times its iterations already`);
  const parts = [timed(config.n, config.maxIterations), ...(brief ? [timed([brief.n], brief.maxIterations)] : [])];
  requireTotalTrials(countTasks(parts.flatMap(({ units }) => units)));
  return { ...joinPlans(parts), tabulate: (all, remark) => tabulate(config, all, remark) };
}

/** Makes a Gaussian matrix lazy at every size if it must be at one, since times with the two kinds do not compare. */
function keepToOneKind(config: z.output<ReturnType<typeof schema>>, { note, registry }: PlanContext): void {
  const cols = Math.max(...config.n, config.perIteration?.n ?? 0);
  const rows = Math.max(...config.cases.map(({ mOverN }) => Math.round(mOverN * cols)));
  for (const matrix of [config.matrix].flat()) {
    if (matrix.lazy || !registry.matrices[matrix.type].isLazy?.({ rows, cols }, matrix)) continue;
    matrix.lazy = true;
    note(
      `a Gaussian matrix of ${rows} x ${cols} is too large to store, so it is lazy at every size, and its times are not those of a stored one`,
    );
  }
}

export const runtime = defineSimulation({
  schema,
  tables: byFile(RUNTIME, ...CASE_TABLES, TIMED_TRIALS, CHOICES),
  plan: (config, context) => plan(config as Config, context),
  isPlannedByMatrix: true,
  settle: keepToOneKind,
  sheets: timeSheets,
  isTypeset: true,
  comparison: {
    table: () => RUNTIME,
    points(run) {
      // Runs that were cut short have no time to the target.
      const { perIteration: brief } = run.manifest.config as Config;
      const logSeconds = ({ success, n, seconds }: TrialRow): number =>
        success && n !== brief?.n ? Math.log2(seconds) : Number.NaN;
      return meanPoints(run, { log2_seconds: logSeconds }, ["n"]);
    },
    successRates: (run) => successRates(run, ["n"]),
  },
  figures: { names: ["runtime", "iteration-time"], draw: runtimeFigures },
});
