// `theory: true`: state evolution beside a run's measurements, wherever it applies.

import { z } from "zod";
import type { Note } from "../../base/errors.ts";
import { distinct, groupBy } from "../../base/lists.ts";
import type { Row } from "../../io/tables.ts";
import type { Spectrum } from "../../operators/spectrum.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { Execute, Unit } from "../../runs/execute/task.ts";
import type { Plan } from "../../runs/plan.ts";
import type { SignalSpec } from "../../signals/registry.ts";
import type { StateEvolution } from "../../solvers/solver.ts";
import { placeOf } from "../cases.ts";
import type { Cell, Ensemble } from "../cells.ts";
import type { Simulation } from "../config/schema.ts";
import { matrixLabel, type Setting } from "../setting.ts";
import { sweptTable } from "../sweep/keys.ts";
import { CHAIN_LENGTH, chainBytes } from "./risk.ts";
import {
  type Evolution,
  minimiserTask,
  noiseThatMatters,
  thresholdTask,
  traceTask,
  typicalPower,
  varianceAtSnr,
} from "./task.ts";

export const theoryKey = z.boolean().optional().describe("also draw state evolution, for each solver that has one");

export const PREDICTED_CURVE = sweptTable(
  "theory.csv",
  { solver: "text", matrix: "text", m_over_n: "number", k_over_m: "number" },
  {},
);

/** A minimiser has no iterations, so its one row is at iteration inf. */
export const PREDICTED_TRACES = sweptTable(
  "theory.csv",
  { solver: "text", k_over_m: "number", m_over_n: "number", iteration: "number", nmse_db: "number" },
  {},
);

type Config = Ensemble & Pick<Simulation, "successNmse" | "maxIterations"> & { theory?: boolean };

/** A setting's rows of theory.csv, or why it has none. */
type Prediction = ((execute: Execute) => Promise<Row[]>) | string;

interface Theory {
  iteration: StateEvolution["iteration"];
  spectrum: Spectrum;
  evolution: Evolution;
}

/** Returns why state evolution describes no solver on these signals, if it does not. */
export function whyNoTheory(
  { signal, channel }: Pick<Config, "channel"> & { signal: { type: string; texture?: number } },
  { signals }: Registry,
): string | undefined {
  if (!signals[signal.type]?.finiteWalk)
    return "state evolution needs a walk with independent jumps of finite variance";
  if (signal.texture) return "none is implemented for a signal with texture";
  return channel && "none is implemented for a channel";
}

function theoryOf(config: Config, setting: Setting, { matrices }: Registry): Theory | string {
  const { candidates, definition, matrix, mOverN } = setting;
  const declared = definition.stateEvolution?.(candidates[0]) ?? "none is implemented";
  if (typeof declared === "string") return declared;
  if (candidates.length > 1) return "its options are tuned, so give each one value";
  const { iteration, denoiser } = declared;
  const spectrum = matrices[matrix.type].spectrum?.(mOverN, matrix);
  const ramp = (matrix.ramp as number) || undefined;
  const name = matrix.mean ? `${matrix.type} with a mean` : matrix.type;
  if (!spectrum) return `on ${name}, the singular vectors are not all random`;
  if (iteration === "amp" && !spectrum.isIndependent)
    return `on ${name}, the entries are not independent, as AMP needs`;
  if (ramp && !(iteration === "amp" && definition.takesGains && config.snrDb === undefined))
    return "through a ramp, it holds only for chainamp, with noiseVariance";
  const signal = { ...(config.signal as SignalSpec), texture: undefined };
  const isVector = iteration === "vector" || undefined;
  return {
    iteration,
    spectrum,
    evolution: { denoiser, seed: config.seed, chainLength: CHAIN_LENGTH, signal, mOverN, ramp, isVector },
  };
}

export function predictedThreshold(
  config: Config,
  setting: Setting,
  { iteration, spectrum, evolution }: Theory,
): Prediction {
  const { noiseVariance, successNmse, snrDb } = config;
  const snr = snrDb === undefined ? undefined : { decibels: snrDb, n: setting.n };
  const { signal, ramp, isVector, mOverN } = evolution;
  const noise = noiseThatMatters(
    { noiseVariance, successNmse, snr, signal },
    ramp,
    iteration === "amp" ? undefined : spectrum,
  );
  if (noise && iteration === "minimiser") return "its threshold is known only where the noise is negligible";
  const task = thresholdTask({ ...evolution, noise, spectrum: noise && isVector ? spectrum : undefined });
  const place = { solver: setting.solver, matrix: matrixLabel(setting.matrix), m_over_n: mOverN };
  return async (execute) => [{ ...place, k_over_m: Number((await execute(task)).toFixed(4)) }];
}

export function predictedErrors(config: Config, cell: Cell, { iteration, spectrum, evolution }: Theory): Prediction {
  const { kOverM, mOverN, n, m } = cell;
  const { snrDb, maxIterations } = config;
  const power = typicalPower(kOverM * m, evolution.signal);
  const noiseVariance = snrDb === undefined ? config.noiseVariance : varianceAtSnr(snrDb, power, mOverN);
  const trajectory = {
    ...evolution,
    kOverM,
    n,
    noiseVariance,
    maxIterations,
    power,
    spectrum: (evolution.isVector && spectrum) || undefined,
  };
  const rowAt = (step: number, error: number): Row => ({
    ...placeOf(cell),
    iteration: step,
    nmse_db: Number(error.toFixed(2)),
  });
  if (iteration !== "minimiser")
    return async (execute) => (await execute(traceTask(trajectory))).map((error, k) => rowAt(k + 1, error));
  if (!spectrum.isIndependent) return "its error is known only for independent entries";
  return async (execute) => [rowAt(Infinity, await execute(minimiserTask(trajectory)))];
}

/** The rough time of one prediction. */
const SECONDS = 3;

/** Returns the plan with theory.csv added, if the config asks for it. A note names each solver that has no theory. */
export function withTheory<Where extends Setting, Result>(
  plan: Plan<Result>,
  { config, settings, note, registry }: { config: Config; settings: Where[]; note: Note; registry: Registry },
  predict: (config: Config, setting: Where, theory: Theory) => Prediction,
): Plan {
  if (!config.theory) return plan;
  const obstacle = whyNoTheory(config, registry);
  if (obstacle) note(`no theory is drawn: ${obstacle}`);
  const predictions = (obstacle ? [] : settings).map((setting) => {
    const theory = theoryOf(config, setting, registry);
    return { solver: setting.solver, made: typeof theory === "string" ? theory : predict(config, setting, theory) };
  });
  const lacking = predictions.filter(({ made }) => typeof made === "string");
  for (const group of groupBy(lacking, ({ made }) => made))
    note(`no theory for ${distinct(group.map(({ solver }) => solver)).join(", ")}: ${group[0].made}`);
  const units = predictions.flatMap(({ made }): Unit<{ theory: Row[] }>[] =>
    typeof made === "string" ? [] : [{ tasks: 1, run: async (execute) => ({ theory: await made(execute) }) }],
  );
  if (units.length === 0) return plan;
  return {
    ...plan,
    units: [...plan.units, ...units],
    bytes: Math.max(plan.bytes, chainBytes(CHAIN_LENGTH)),
    seconds: plan.seconds + SECONDS * units.length,
    tabulate(all: { theory?: Row[] }[], remark) {
      const output = plan.tabulate(all.filter(({ theory }) => !theory) as Result[], remark);
      return { ...output, tables: { ...output.tables, "theory.csv": all.flatMap(({ theory }) => theory ?? []) } };
    },
  };
}
