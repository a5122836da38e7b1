// One solver on one simulated instance.

import { InputError } from "../base/errors.ts";
import type { ImageShape } from "../base/shape.ts";
import { decibels, differences, energy, jumpNmse } from "../base/vector.ts";
import { type Thumbnail, thumbnailOf } from "../io/thumbnail.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { BUILT_IN, type Registry } from "../plugins/registry.ts";
import { canonical, type Task } from "../runs/execute/task.ts";
import type { Solution } from "../solvers/iterate.ts";
import { type SolverSpec, solve } from "../solvers/registry.ts";
import { asImage, type Status } from "../solvers/solver.ts";
import { withinSeconds } from "./deadline.ts";
import { stopRuleFor, watchError, watchOutcome } from "./early-stop.ts";
import { type DrawnProblem, drawInstance, energyRankOf, type Instance, usesOf } from "./instance.ts";
import { jumpF1 } from "./jump-score.ts";

/** Equal bins over [-range, range]. */
export interface Bins {
  count: number;
  range: number;
}

export interface Protocol {
  maxIterations: number;
  tolerance: number;
  patience?: number;
  successNmse: number;
  /** Left out for nmse, so that the trials which were stored before there was a choice keep their keys. */
  criterion?: "recovery";
  /** In units of sigma0. */
  successMaxError?: number;
  stopAtTarget?: boolean;
  /** Use the solver's rule for ending early, if it has one. */
  earlyStop?: boolean;
  /** End a trial whose error has settled, if its solver is one that never rests before its end. */
  stopWhenSettled?: boolean;
  rankEnergy?: boolean;
  trace?: boolean;
  histogram?: Bins;
  /** Keep small copies of the image, the estimate and its error. Only the first trial does. */
  pictures?: boolean;
  timed?: boolean;
  /** In seconds by the clock on the wall. */
  timeout?: number;
}

export interface Trial {
  instance: Instance;
  solver: SolverSpec;
  protocol: Protocol;
}

export interface TrialResult {
  status: Status;
  jumps: number;
  iterations: number;
  /** The first iteration that met the criterion; Infinity if none. */
  reachedAt: number;
  success: boolean;
  nmseDb: number;
  /** The NMSE of D x, which a trial stored by an earlier release lacks. */
  jumpNmseDb?: number;
  /** How well the jumps of a signal were found, in a trial that has a trace. An earlier release stored none. */
  jumpF1?: number;
  seconds: number;
  setupSeconds: number;
  /** The iteration at which the estimate held NaN. */
  nanAt?: number;
  /** The share of signals of its law that have less energy. */
  energyRank?: number;
  /** NMSE in dB after each iteration. */
  trace?: number[];
  /** Counts of the differences in each bin. */
  histogram?: { estimate: number[]; truth: number[] };
  pictures?: TrialPictures;
}

export type TrialPictures = Record<"truth" | "estimate" | "error", Thumbnail>;

/** The longest side that the journal keeps. */
const THUMBNAIL_SIDE = 256;

export const picturesOf = (truth: Float64Array, estimate: Float64Array, shape: ImageShape): TrialPictures => ({
  truth: thumbnailOf(truth, shape, THUMBNAIL_SIDE),
  estimate: thumbnailOf(estimate, shape, THUMBNAIL_SIDE),
  error: thumbnailOf(
    estimate.map((value, i) => value - truth[i]),
    shape,
    THUMBNAIL_SIDE,
    true,
  ),
});

function countDifferences(x: Float64Array, { count, range }: Bins): number[] {
  const counts = new Array<number>(count).fill(0);
  for (const difference of differences(x)) {
    const bin = Math.floor(((difference + range) / (2 * range)) * count);
    if (bin >= 0 && bin < count) counts[bin]++;
  }
  return counts;
}

const roundedDb = (ratio: number): number => Math.round(1000 * decibels(Math.max(ratio, 1e-40))) / 1000;

const warmed = new Set<string>();

/** Has the solver's code compiled, on a small problem, before it is timed. */
export function warmUp(solver: SolverSpec, registry: Registry = BUILT_IN, timeout?: number, onImage = false): void {
  const key = JSON.stringify([solver, onImage]);
  if (warmed.has(key)) return;
  warmed.add(key);
  const signal: Instance["signal"] = onImage
    ? { type: "phantom", shape: [16, 32], sigma0: 1, jumps: "exact" }
    : { type: "gaussian", sigma0: 1, jumps: "binomial" };
  const instance = {
    seed: 0,
    n: 512,
    m: 256,
    kOverM: 0.7,
    signal,
    matrix: { type: "gaussian" },
    noiseVariance: 1e-10,
    trial: 1,
  };
  runTrial({ instance, solver, protocol: { maxIterations: 200, tolerance: 0, successNmse: 0, timeout } }, registry);
}

const describeTrial = ({ trial, n, m, kOverM }: Instance): string =>
  `${trial < 0 ? "pilot " : ""}trial ${Math.abs(trial)} at N = ${n}, M = ${m}, K/M = ${kOverM}`;

export function runTrial(trial: Trial, registry: Registry = BUILT_IN): TrialResult {
  if (trial.protocol.timed) warmUp(trial.solver, registry, trial.protocol.timeout, "shape" in trial.instance.signal);
  try {
    return solveTrial(trial, registry).result;
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${error.message} (in ${describeTrial(trial.instance)})`)
      : error;
  }
}

/** `inspect` sees the problem and the estimate while they are still in the workspace. */
export function solveTrial<Seen>(
  { instance, solver, protocol }: Trial,
  registry: Registry,
  inspect?: (problem: DrawnProblem, estimate: Float64Array) => Seen,
): { result: TrialResult; seen?: Seen } {
  const { maxIterations, tolerance, patience, successNmse, stopAtTarget, histogram, timeout } = protocol;
  const definition = registry.solvers[solver.name];
  definition.prepare?.(timeout);
  const workspace = sharedWorkspace();
  const draw = () => drawInstance(instance, workspace, registry);
  // Timed solvers take turns on one instance, whose matrix can take longer to draw than they do to run.
  // A lazy matrix is not shared, since each solver's products would slow the next one's.
  const isShared = protocol.timed && !instance.matrix.lazy;
  if (!isShared) workspace.release();
  const held = isShared ? workspace.hold(canonical(instance), draw) : undefined;
  return workspace.scope(() => {
    const problem = held ? { ...held, y: held.y.slice() } : draw();
    const truth = workspace.copy(problem.trueSignal);
    const size = energy(truth);
    const [, width] = asImage(problem);
    const needsJumps = protocol.criterion === "recovery";
    const trace: number[] | undefined = protocol.trace ? [] : undefined;
    const rule = protocol.earlyStop ? stopRuleFor(instance, solver, protocol) : undefined;
    const settled = rule && watchOutcome(rule, maxIterations);
    const hasSettled = protocol.stopWhenSettled && definition.isSteady ? watchError(maxIterations) : undefined;
    let isSettled = false;
    let error = 1;
    let met = false;
    let reachedAt = Infinity;
    // The NMSE of a long walk can hide a wrong stretch at its end.
    const reach = (protocol.successMaxError ?? Infinity) * instance.signal.sigma0;
    const isClose = (estimate: Float64Array): boolean =>
      reach === Infinity || truth.every((value, i) => Math.abs(value - estimate[i]) <= reach);
    // What stands if the time runs out.
    const last = { estimate: workspace.doubles(truth.length), iterations: 0, seconds: timeout ?? 0, setupSeconds: 0 };
    const observe = (estimate: Float64Array, iteration: number): boolean => {
      if (timeout !== undefined) workspace.assign(estimate, last.estimate);
      last.iterations = iteration;
      error = workspace.distance(estimate, truth) / size;
      trace?.push(roundedDb(error));
      met =
        error <= successNmse && (!needsJumps || jumpNmse(estimate, truth, width) <= successNmse) && isClose(estimate);
      if (met) reachedAt = Math.min(reachedAt, iteration);
      const excess = decibels(error / successNmse);
      isSettled = hasSettled?.(excess, reachedAt < Infinity) === true;
      return (stopAtTarget === true && met) || isSettled || settled?.(excess) === true;
    };
    // The rest of a trace repeats. A timed trial ends instead, so that its seconds are those of its iterations.
    const onCycle = (period: number, skipped: number): boolean => {
      for (let k = 0; trace && k < skipped; k++) trace.push(trace[trace.length - period]);
      return protocol.timed === true;
    };
    const solved = withinSeconds(timeout, () =>
      solve(
        solver,
        problem,
        {
          maxIterations,
          tolerance,
          toleranceOnJumps: needsJumps,
          patience,
          observe,
          skipCycles: true,
          onCycle,
        },
        registry.solvers,
      ),
    );
    if (!solved) definition.abandon?.();
    const { estimate, status, iterations, seconds, setupSeconds, nanAt }: Solution = solved ?? {
      ...last,
      status: "timed out",
    };
    const result: TrialResult = {
      status: status === "target" && (!met || (isSettled && !stopAtTarget)) ? "stalled" : status,
      jumps: problem.jumps,
      iterations,
      reachedAt,
      success: met && status !== "diverged",
      nmseDb: roundedDb(error),
      jumpNmseDb: roundedDb(jumpNmse(estimate, truth, width)),
      jumpF1:
        trace && !problem.shape ? jumpF1(estimate, truth, instance.signal.sigma0, problem.breakpoints) : undefined,
      seconds,
      setupSeconds,
      nanAt,
      energyRank: protocol.rankEnergy ? energyRankOf(instance, size, registry) : undefined,
      trace,
      histogram: histogram && {
        estimate: countDifferences(estimate, histogram),
        truth: countDifferences(truth, histogram),
      },
      pictures: protocol.pictures ? picturesOf(truth, estimate, asImage(problem)) : undefined,
    };
    return { result, seen: inspect?.(problem, estimate) };
  });
}

export function trialTask(trial: Trial): Task<Trial, TrialResult> {
  return {
    module: import.meta.url,
    work: runTrial,
    journalAs: "runTrial",
    input: trial,
    uses: { solver: trial.solver.name, ...usesOf(trial.instance) },
    timed: trial.protocol.timed,
  };
}
