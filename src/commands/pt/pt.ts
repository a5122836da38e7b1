// The phase transition: for each M/N, the K/M at which half the trials succeed (the paper's section IV-A).

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { tidy } from "../../base/rounding.ts";
import { sum } from "../../base/vector.ts";
import { evaluateExpression, numberList } from "../../io/config/index.ts";
import { requireRoomFor, requireTotalTrials } from "../../io/limits.ts";
import { byFile } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import { unusedBecause } from "../../runs/command.ts";
import type { Unit } from "../../runs/execute/task.ts";
import type { Plan } from "../../runs/plan.ts";
import { cellUnit, protocolOf, type Series } from "../../simulation/cells.ts";
import { defineSimulation } from "../../simulation/command.ts";
import { successRates, thresholdPoints } from "../../simulation/comparison.ts";
import { fraction, imageShape, matrixList, type Simulation, simulationKeys } from "../../simulation/config/schema.ts";
import { anySignal } from "../../simulation/config/signal-schema.ts";
import { estimateSeconds } from "../../simulation/cost.ts";
import { criterionKey } from "../../simulation/criterion.ts";
import { CURVE, curveTables, GRID } from "../../simulation/curve.ts";
import { stopRuleFor, unmeasuredKeys } from "../../simulation/early-stop.ts";
import { hasOwnJumps, signalAt } from "../../simulation/own-jumps.ts";
import type { Range } from "../../simulation/search/threshold.ts";
import { searchedJumps, searchKeys, searchUnit, WHOLE_RANGE } from "../../simulation/search/unit.ts";
import { labelled, peakBytes, planSetting, type Setting } from "../../simulation/setting.ts";
import { sweepSchema } from "../../simulation/sweep/keys.ts";
import { CHOICES, THRESHOLD_TRIALS, trialTables } from "../../simulation/tables.ts";
import {
  PREDICTED_CURVE,
  predictedThreshold,
  theoryKey,
  whyNoTheory,
  withTheory,
} from "../../simulation/theory/plan.ts";
import { transitionFigures } from "./figures.ts";
import { LEAST, planLeast } from "./least.ts";
import { thresholdSheets } from "./sheets.ts";

const PAPER_GRID = "0.05:0.025:0.99";

const schema = (registry: Registry) =>
  z.strictObject({
    ...simulationKeys(registry),
    criterion: criterionKey("recovery"),
    signal: anySignal(registry),
    shape: imageShape.optional(),
    matrix: matrixList(registry)
      .prefault("gaussian")
      .describe("a kind of matrix, {type, label, options...}, or a list of those"),
    mOverN: numberList(fraction)
      .prefault([0.1, 0.3, 0.5, 0.7, 0.9])
      .describe("the values of M/N at which a threshold is found"),
    kOverM: numberList(fraction)
      .optional()
      .describe("the grid of K/M, by default the paper's; an adaptive search stays between its ends"),
    search: z
      .enum(["adaptive", "grid"])
      .default("adaptive")
      .describe("adaptive puts the trials near the threshold; grid runs them at every kOverM"),
    ...searchKeys,
    earlyStop: z
      .boolean()
      .optional()
      .describe("end a trial once its outcome is settled, where a rule has been measured for its solver"),
    sweep: sweepSchema,
    theory: theoryKey,
  });

type Config = z.output<ReturnType<typeof schema>>;

/** Says where `earlyStop` has no rule to apply. */
function noteUnstopped(config: Config & Pick<Simulation, "signal">, settings: Setting[], note: Note): void {
  const reasons = settings.flatMap(({ solver, candidates, matrix: { label: _label, ...matrix } }) => {
    const problems = { ...config, matrix };
    const keys = unmeasuredKeys(problems, config);
    if (keys.length > 0) return [`this ${keys.join(" and ")}`];
    return candidates.every((one) => stopRuleFor(problems, one, config)) ? [] : [solver];
  });
  if (reasons.length > 0)
    note(`earlyStop has no measured rule for ${[...new Set(reasons)].join(", ")}, so those trials run to the end`);
}

function planCurve(config: Config & Pick<Simulation, "signal">, note: Note, registry: Registry): Plan {
  const { solvers, mOverN, kOverM, n, trials } = config;
  const levels = config.search === "grid" ? (kOverM ?? evaluateExpression(PAPER_GRID).map(tidy)) : undefined;
  const cells = solvers.length * config.matrix.length * mOverN.length * (levels?.length ?? 1);
  requireTotalTrials(cells * trials);
  requireRoomFor({ cells });
  const settings = solvers.flatMap((solver) =>
    labelled(config.matrix).flatMap((matrix) =>
      mOverN.map((rate) => planSetting(solver, matrix, n, rate, note, registry)),
    ),
  );
  const protocol = protocolOf(config, { earlyStop: config.earlyStop || undefined });
  if (config.earlyStop) noteUnstopped(config, settings, note);
  const range: Range = kOverM ? [Math.min(...kOverM), Math.max(...kOverM)] : WHOLE_RANGE;
  const unitsOf = (setting: Setting): Unit<Series>[] =>
    levels?.map((level) => cellUnit(config, { ...setting, kOverM: level }, protocol)) ?? [
      searchUnit(config, setting, protocol, range),
    ];
  const units = settings.map(unitsOf);
  const measured: Plan<Series> = {
    units: units.flat(),
    drawnJumps: levels ? undefined : searchedJumps(config),
    bytes: peakBytes(settings, config.maxIterations),
    seconds: sum(
      settings.map((setting, k) => estimateSeconds(setting, protocol, sum(units[k].map(({ tasks }) => tasks)), 0.5)),
    ),
    tabulate(all: Series[], remark) {
      const { curve, grid } = curveTables(all, remark, { ...config, precision: levels ? undefined : config.precision });
      return { tables: { "curve.csv": curve, "grid.csv": grid, ...trialTables(all) } };
    },
  };
  return withTheory(measured, { config, settings, note, registry }, predictedThreshold);
}

function plan(config: Config, note: Note, registry: Registry): Plan {
  const { signal } = config;
  if (!hasOwnJumps(signal)) {
    signalAt(config, config.n, note);
    return planCurve({ ...config, signal }, note, registry);
  }
  if (config.search === "grid" || config.kOverM)
    throw new InputError(
      `${config.shape ? "an image" : "a signal from a file"} has its own K, so pt searches over M; leave out kOverM and search`,
    );
  if (config.theory) note(`no theory is drawn: ${whyNoTheory(config, registry)}`);
  return planLeast(config, note, registry);
}

export const pt = defineSimulation({
  schema,
  tables: byFile(CURVE, LEAST, GRID, PREDICTED_CURVE, THRESHOLD_TRIALS, CHOICES),
  unusedKeys: (config) => ({
    ...(config.search === "grid" && unusedBecause("a grid runs every trial of every cell", "precision")),
    ...(hasOwnJumps(config.signal) && unusedBecause("its rules are for simulated walks", "earlyStop")),
  }),
  plan: (config, { note, registry }) => plan(config, note, registry),
  sheets: thresholdSheets,
  isTypeset: true,
  comparison: {
    table: (run) => (run.has(LEAST) ? LEAST : CURVE),
    points: (run) =>
      run.has(LEAST) ? thresholdPoints(run, LEAST, "m_over_n") : thresholdPoints(run, CURVE, "k_over_m"),
    // A search puts its trials where half succeed.
    successRates: (run) => (run.manifest.config.search === "grid" ? successRates(run, ["matrix"]) : []),
  },
  figures: { names: ["sweep", "curve", "grid", "least"], draw: transitionFigures },
});
