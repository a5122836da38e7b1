// A cell is one solver at one size and sparsity. This is how its trials are run.

import { mean, sum } from "../base/vector.ts";
import type { Execute, Unit } from "../runs/execute/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { Simulation } from "./config/schema.ts";
import type { Target } from "./criterion.ts";
import type { Instance } from "./instance.ts";
import type { Threshold } from "./search/threshold.ts";
import type { Setting } from "./setting.ts";
import { type Protocol, type TrialResult, trialTask } from "./trial.ts";
import { type Choice, chooseCandidate, pilotCount } from "./tuning.ts";

export interface Cell extends Setting {
  kOverM: number;
  trialsFactor?: number;
}

export function protocolOf(
  config: Target & Pick<Simulation, "maxIterations" | "tolerance" | "patience" | "timeout">,
  extra: Partial<Protocol> = {},
): Protocol {
  const { maxIterations, tolerance, patience, successNmse, successMaxError, timeout } = config;
  const criterion = config.criterion === "recovery" ? config.criterion : undefined;
  return { maxIterations, tolerance, patience, successNmse, criterion, successMaxError, timeout, ...extra };
}

/** The law of the instances, and how many are drawn. */
export type Ensemble = Pick<Simulation, "seed" | "noiseVariance" | "trials" | "pilotTrials"> &
  Pick<Instance, "signal" | "snrDb" | "channel">;

export const trialsIn = ({ trials }: Ensemble, { trialsFactor = 1 }: Cell): number => trials * trialsFactor;

export interface ScoredTrial extends TrialResult {
  kOverM: number;
  trial: number;
}

export function instanceOf(
  { seed, signal, noiseVariance, snrDb, channel }: Ensemble,
  cell: Pick<Cell, "matrix" | "n" | "m" | "kOverM">,
  trial: number,
): Instance {
  const { label: _label, ...matrix } = cell.matrix;
  return { seed, n: cell.n, m: cell.m, kOverM: cell.kOverM, signal, matrix, noiseVariance, snrDb, channel, trial };
}

/**
 * A trial that diverged never arrived, and has no good final error, however near it came before.
 * Its last finite error stands only if that is already worse than an estimate of zero.
 */
function asDiverged(result: TrialResult): TrialResult {
  const lostError = result.nmseDb > 0 ? {} : { nmseDb: Infinity, jumpNmseDb: Infinity };
  return { ...result, reachedAt: Infinity, jumpF1: result.jumpF1 && 0, ...lostError };
}

export async function scoreTrial(
  execute: Execute,
  ensemble: Ensemble,
  cell: Cell,
  solver: SolverSpec,
  protocol: Protocol,
  trial: number,
): Promise<ScoredTrial> {
  const own = { ...protocol, pictures: (protocol.pictures && trial === 1) || undefined };
  const result = await execute(trialTask({ instance: instanceOf(ensemble, cell, trial), solver, protocol: own }));
  return { ...(result.status === "diverged" ? asDiverged(result) : result), kOverM: cell.kOverM, trial };
}

export interface Series<Where extends Setting = Setting> extends Choice {
  where: Where;
  trials: ScoredTrial[];
  /** What an adaptive search found. */
  threshold?: Threshold;
  /** The K/M under which it left its trials out, having found that they fail. */
  failsBelow?: number;
}

/** What candidates are chosen for. "speed" is the most successes, then the fewest iterations to the target, then the least error. */
export type Aim = "speed" | "error";

/** Tunes on pilot instances, and runs the trials. */
export function cellUnit(ensemble: Ensemble, cell: Cell, protocol: Protocol, aim: Aim = "speed"): Unit<Series<Cell>> {
  return {
    tasks: trialsIn(ensemble, cell) + pilotCount(cell, ensemble.pilotTrials),
    async run(execute) {
      const many = async (solver: SolverSpec, how: Protocol, count: number, sign: number): Promise<ScoredTrial[]> => {
        const score = (k: number): Promise<ScoredTrial> =>
          scoreTrial(execute, ensemble, cell, solver, how, sign * (k + 1));
        if (!how.timed) return Promise.all(Array.from({ length: count }, (_, k) => score(k)));
        // Asking for one at a time makes the solvers alternate, so a drift in the machine's speed touches them alike.
        const trials: ScoredTrial[] = [];
        while (trials.length < count) trials.push(await score(trials.length));
        return trials;
      };
      const choice = await chooseCandidate(cell.candidates, async (candidate) => {
        const pilots = await many(
          candidate,
          { ...protocol, trace: undefined, histogram: undefined, timed: undefined },
          ensemble.pilotTrials,
          -1,
        );
        const solved = pilots.filter(({ success }) => success);
        const error = mean(pilots.map(({ nmseDb }) => nmseDb));
        const ending = `${error.toFixed(1)} dB`;
        if (aim === "error") return { rank: [error], words: ending };
        const iterations = sum(solved.map(({ reachedAt }) => reachedAt));
        const pace = solved.length > 0 ? ` in ${(iterations / solved.length).toFixed(1)} iterations` : "";
        const words = `${solved.length} of ${pilots.length} arrived${pace}, ${ending}`;
        return { rank: [-solved.length, iterations, error], words };
      });
      return { where: cell, ...choice, trials: await many(choice.chosen, protocol, trialsIn(ensemble, cell), 1) };
    },
  };
}
