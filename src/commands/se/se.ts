// State evolution: the threshold curve and the error per iteration that a long signal would show.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { sum } from "../../base/vector.ts";
import { numberList, scalar } from "../../io/config/index.ts";
import { LIMITS } from "../../io/limits.ts";
import { byFile, type RowOf } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import { unusedBecause } from "../../runs/command.ts";
import type { Unit } from "../../runs/execute/task.ts";
import { protocolOf, type Series } from "../../simulation/cells.ts";
import { defineSimulation } from "../../simulation/command.ts";
import { thresholdPoints } from "../../simulation/comparison.ts";
import {
  caseList,
  fraction,
  labelOf,
  matrixList,
  type SolverEntry,
  signalLength,
  simulationKeys,
  solverList,
} from "../../simulation/config/schema.ts";
import { estimateSeconds } from "../../simulation/cost.ts";
import { criterionKey } from "../../simulation/criterion.ts";
import { curveTables } from "../../simulation/curve.ts";
import { searchedJumps, searchKeys, searchUnit, WHOLE_RANGE } from "../../simulation/search/unit.ts";
import { labelled, matrixLabel, peakBytes, planSetting } from "../../simulation/setting.ts";
import { CHOICES, THRESHOLD_TRIALS, type TraceRow, trialTables } from "../../simulation/tables.ts";
import { CHAIN_LENGTH, chainBytes } from "../../simulation/theory/risk.ts";
import { type Evolution, noiseThatMatters, thresholdTask, traceTask } from "../../simulation/theory/task.ts";
import { evolutionFigures } from "./figures.ts";
import { predictionSheets } from "./sheets.ts";
import { MEASURED, PREDICTED, PREDICTED_TRACE } from "./tables.ts";

const FOR_TRIALS = ["criterion", "measuredN", "patience", "precision", "successMaxError", "timeout", "tolerance"];

type Piece = { curve?: RowOf<typeof PREDICTED>[]; trace?: TraceRow[]; measured?: Series };

/** The matrices with independent entries, which is what state evolution assumes. */
const INDEPENDENT = ["gaussian", "bernoulli"];

/** State evolution holds for undamped AMP with a denoiser that has no memory. */
function denoiserOf({ name, label: _label, ...options }: SolverEntry): Evolution["denoiser"] {
  const kind = name === "chainamp" ? "chain" : name.startsWith("tvamp-") ? "tv" : undefined;
  if (!kind)
    throw new InputError(
      `solvers: state evolution ${name.startsWith("ssamp-") ? `does not hold for ${name}, whose denoiser has memory` : `is not implemented for ${name}`}; valid choices: chainamp, tvamp-condat, tvamp-flsa`,
    );
  const allowed = kind === "chain" ? "components" : "tau";
  if (Object.entries(options).some(([key, value]) => key !== allowed || Array.isArray(value))) {
    throw new InputError(`solvers: for state evolution, ${name} takes no option but a single value of ${allowed}`);
  }
  return { kind, ...options };
}

export const se = defineSimulation({
  schema: (registry: Registry) =>
    z.strictObject({
      ...z.object(simulationKeys(registry)).omit({ matrix: true, snrDb: true, channel: true }).shape,
      solvers: solverList(registry, "chainamp", "tvamp-condat"),
      matrix: matrixList(registry).optional().describe("gaussian, the default, or bernoulli; either may have a ramp"),
      n: scalar(signalLength).prefault(10000).describe("sets the signal's energy, and so the scale of the traces"),
      mOverN: numberList(fraction)
        .prefault([0.05, 0.1, 0.3, 0.5, 0.7, 0.9])
        .describe("the values of M/N at which a threshold is found"),
      cases: caseList,
      chainLength: scalar(z.int().min(1000).max(4e6))
        .prefault(CHAIN_LENGTH)
        .describe("the least length of the chain on which the denoiser's error is measured"),
      trials: z
        .int()
        .min(0)
        .max(LIMITS.trials)
        .default(0)
        .describe("also measure each threshold with this many trials"),
      criterion: criterionKey("recovery"),
      ...searchKeys,
      measuredN: scalar(signalLength).prefault(625).describe("the signal's length in those trials"),
    }),
  tables: byFile(PREDICTED, PREDICTED_TRACE, MEASURED, THRESHOLD_TRIALS, CHOICES),
  unusedKeys: (config) => ({
    ...(config.trials === 0 && unusedBecause("it is for measured thresholds, and trials is 0", ...FOR_TRIALS)),
  }),
  plan(config, { note, registry }) {
    const { seed, chainLength, signal, n, noiseVariance, maxIterations } = config;
    if (config.cases.some(({ solvers, trialsFactor }) => solvers || trialsFactor))
      throw new InputError("cases: state evolution takes no solver options or trialsFactor for single cases");
    if (signal.texture) throw new InputError("signal: state evolution is not implemented for a signal with texture");
    if (!registry.signals[signal.type].finiteWalk)
      throw new InputError(
        `signal: state evolution here needs independent jumps of finite variance, which ${signal.type} lacks`,
      );
    const matrices = labelled(config.matrix ?? [{ type: "gaussian" }]);
    const other = matrices.find(({ type }) => !INDEPENDENT.includes(type));
    if (other)
      throw new InputError(
        `matrix: state evolution is not implemented for ${other.type}; valid choices: ${INDEPENDENT.join(", ")}. pt measures any matrix`,
      );
    // Each pair has a label of its own, since traces have no column for the matrix.
    const pairs = config.solvers.flatMap((entry) =>
      matrices.map((matrix) => ({
        matrix,
        entry: matrices.length > 1 ? { ...entry, label: `${labelOf(entry)} on ${matrixLabel(matrix)}` } : entry,
      })),
    );
    const predictions = pairs.flatMap(({ entry, matrix }): Unit<Piece>[] => {
      const solver = labelOf(entry);
      const shared = {
        denoiser: denoiserOf(entry),
        seed,
        chainLength,
        signal,
        ramp: (matrix.ramp as number) || undefined,
      };
      if (shared.ramp && entry.name !== "chainamp")
        throw new InputError(
          `solvers: ${entry.name} takes no account of a ramp, so state evolution through one holds for chainamp alone`,
        );
      const noise = noiseThatMatters(config, shared.ramp);
      const points = config.mOverN.map(
        (mOverN): Unit<Piece> => ({
          tasks: 1,
          run: async (execute) => ({
            curve: [
              {
                solver,
                matrix: matrixLabel(matrix),
                m_over_n: mOverN,
                k_over_m: Number((await execute(thresholdTask({ ...shared, mOverN, noise }))).toFixed(4)),
              },
            ],
          }),
        }),
      );
      const traces = config.cases.map(
        ({ kOverM, mOverN }): Unit<Piece> => ({
          tasks: 1,
          async run(execute) {
            const errors = await execute(traceTask({ ...shared, mOverN, kOverM, n, noiseVariance, maxIterations }));
            return {
              trace: errors.map((error, k) => ({
                solver,
                k_over_m: kOverM,
                m_over_n: mOverN,
                iteration: k + 1,
                nmse_db: Number(error.toFixed(2)),
              })),
            };
          },
        }),
      );
      return [...points, ...traces];
    });
    const protocol = protocolOf(config);
    const settings =
      config.trials === 0
        ? []
        : pairs.flatMap(({ entry, matrix }) =>
            config.mOverN.map((rate) => planSetting(entry, matrix, config.measuredN, rate, note, registry)),
          );
    const measurements = settings
      .map((setting) => searchUnit(config, setting, protocol, WHOLE_RANGE))
      .map(({ tasks, run }): Unit<Piece> => ({ tasks, run: async (execute) => ({ measured: await run(execute) }) }));
    return {
      units: [...predictions, ...measurements],
      drawnJumps: searchedJumps(config),
      bytes: Math.max(chainBytes(chainLength), peakBytes(settings, config.maxIterations)),
      seconds:
        1e-5 * chainLength * predictions.length +
        sum(settings.map((setting) => estimateSeconds(setting, protocol, config.trials, 0.5))),
      tabulate(pieces: Piece[], remark) {
        const curve = pieces.flatMap((piece) => piece.curve ?? []);
        if (curve.some(({ k_over_m }) => k_over_m === 0) && noiseThatMatters(config))
          remark(`where the threshold is 0, noise keeps the error of the jumps over successNmse at every K; raise it`);
        const measured = pieces.flatMap((piece) => piece.measured ?? []);
        const measuredCurve = curveTables(measured, remark, { ...config, n: config.measuredN }).curve;
        return {
          tables: {
            "curve.csv": curve,
            "trace.csv": pieces.flatMap((piece) => piece.trace ?? []),
            ...(measured.length > 0 ? { "measured.csv": measuredCurve, ...trialTables(measured) } : {}),
          },
        };
      },
    };
  },
  sheets: predictionSheets,
  comparison: {
    table: () => PREDICTED,
    points: (run) => thresholdPoints(run, PREDICTED, "k_over_m"),
    isPrediction: true,
  },
  figures: { names: ["curve", "trace"], draw: evolutionFigures },
});
