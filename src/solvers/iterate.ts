import { jumpNmse } from "../base/vector.ts";
import { watchForCycle } from "./cycles.ts";
import { asImage, type Belief, type Problem, type Solver, type Status, signalPower } from "./solver.ts";

export interface Limits {
  maxIterations: number;
  /** Stop when |x_new - x_old|^2 < tolerance |x_old|^2. */
  tolerance: number;
  /** Ask the same of D x. A large constant in x would otherwise hide that its jumps are still changing. */
  toleranceOnJumps?: boolean;
  /** The iterations in a row that must be that still; one by default. */
  stillFor?: number;
  /** Give up when this many iterations pass without that ratio halving. It can change an outcome. */
  patience?: number;
  /** Count the whole turns of a limit cycle without running them. The observer does not see those. */
  skipCycles?: boolean;
  /** Hears of a limit cycle, and of the iterations that are skipped. Returning true ends the run there instead, as stalled. */
  onCycle?(period: number, skipped: number): boolean | undefined;
  /** Sees each estimate, off the clock. Returning true ends the run. */
  observe?(estimate: Float64Array, iteration: number, seconds: number): boolean | undefined;
}

export interface Solution {
  estimate: Float64Array;
  status: Status;
  iterations: number;
  /** The solver's own time, its setup included. */
  seconds: number;
  setupSeconds: number;
  /** The iteration at which the estimate held NaN, if that is how it diverged. */
  nanAt?: number;
  belief?: Belief;
}

/** An estimate with this many times the energy that y accounts for has blown up. */
const BLOW_UP = 1e16;

/** The estimate is g x. Its own change would hide that of x where g is small. */
function changeOfSignal(estimate: Float64Array, previous: Float64Array, gains: Float64Array): number {
  let change = 0;
  let size = 0;
  for (let i = 0; i < gains.length; i++) {
    change += ((estimate[i] - previous[i]) / gains[i]) ** 2;
    size += (previous[i] / gains[i]) ** 2;
  }
  return change / size;
}

/** The one iteration loop. */
export function iterate(problem: Problem, start: () => Solver, limits: Limits): Solution {
  const { workspace, cols } = problem.H;
  const { maxIterations, tolerance, toleranceOnJumps, stillFor = 1, patience = Infinity, observe } = limits;
  const [, width] = asImage(problem);
  const { gains } = problem;
  const ceiling = BLOW_UP * cols * signalPower(problem);
  if (ceiling === 0)
    return { estimate: new Float64Array(cols), status: "converged", iterations: 0, seconds: 0, setupSeconds: 0 };

  return workspace.scope(() => {
    const previous = workspace.doubles(cols);
    const started = performance.now();
    const solver = start();
    const setupSeconds = solver.seconds ?? (performance.now() - started) / 1000;
    const { estimate } = solver;
    const skips = limits.skipCycles && solver.mayCycle && patience === Infinity;
    let periodOf = skips ? watchForCycle(workspace, estimate) : undefined;
    let seconds = setupSeconds;
    let iterations = 0;
    let status: Status | undefined;
    let size = 0;
    let leastChange = Infinity;
    let lastProgress = 0;
    let stillIterations = 0;
    while (!status && iterations < maxIterations) {
      const before = performance.now();
      status = solver.step();
      seconds = solver.seconds ?? seconds + (performance.now() - before) / 1000;
      if (solver.exhausted) {
        status = "converged";
        break;
      }
      iterations++;

      const step = workspace.distance(estimate, previous);
      const change = gains ? changeOfSignal(estimate, previous, gains) : step / size;
      size = workspace.dot(estimate, estimate);
      if (!(size < ceiling)) {
        status = "diverged";
        break;
      }
      const isStill = change < tolerance && (!toleranceOnJumps || jumpNmse(estimate, previous, width) < tolerance);
      stillIterations = isStill && !solver.searching ? stillIterations + 1 : 0;
      workspace.assign(estimate, previous);
      if (solver.searching) [leastChange, lastProgress] = [Infinity, iterations];
      // A pause is no record for later steps to beat.
      else if (change > tolerance && change < leastChange / 2) [leastChange, lastProgress] = [change, iterations];
      if (observe?.(estimate, iterations, seconds)) status = "target";
      else if (stillIterations >= stillFor) status ??= "converged";
      else if (iterations - lastProgress >= patience) status ??= "stalled";
      const period = status ? undefined : periodOf?.(step);
      if (!period) continue;
      periodOf = undefined;
      const skipped = period * Math.floor((maxIterations - iterations) / period);
      if (limits.onCycle?.(period, skipped)) status = "stalled";
      else iterations += skipped;
    }
    solver.end?.();
    // `previous` is the last estimate that was finite.
    return {
      estimate: previous.slice(),
      status: status ?? "capped",
      iterations,
      seconds,
      setupSeconds,
      ...(Number.isNaN(size) && { nanAt: iterations }),
      belief: solver.belief?.(),
    };
  });
}
