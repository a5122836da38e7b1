// Ends a trial once its outcome is settled, by its solver's own rule. A trial that no rule was measured for runs to the end.

import { canonical } from "../runs/execute/task.ts";
import { type SolverSpec, solvers } from "../solvers/registry.ts";
import type { StopRule } from "../solvers/solver.ts";
import type { Target } from "./criterion.ts";
import type { Instance } from "./instance.ts";

const CHECK_EVERY = 25;

/** The one setting in which the rules were measured. */
const MEASURED_ON = {
  n: 625,
  matrix: { type: "gaussian" },
  sigma0: 1,
  texture: undefined,
  noiseVariance: 1e-10,
  snrDb: undefined,
  channel: undefined,
  maxIterations: 2000,
  successNmse: 1e-4,
  successMaxError: undefined,
  criterion: "nmse",
};

type Problems = Pick<Instance, "n" | "matrix" | "noiseVariance"> & { signal: { sigma0: number; texture?: number } };
type Ending = Target & { maxIterations: number };

/** The keys in which a setting departs from that one. */
export function unmeasuredKeys(problems: Problems, target: Ending): string[] {
  const setting: Record<string, unknown> = {
    ...target,
    ...problems,
    sigma0: problems.signal.sigma0,
    texture: problems.signal.texture || undefined,
    criterion: target.criterion ?? "nmse",
  };
  return Object.entries(MEASURED_ON).flatMap(([key, value]) =>
    canonical(setting[key]) === canonical(value) ? [] : [key],
  );
}

export function stopRuleFor(problems: Problems, solver: SolverSpec, target: Ending): StopRule | undefined {
  if (unmeasuredKeys(problems, target).length > 0) return undefined;
  const { name, ...options } = solver;
  return solvers[name]?.stopRules?.find((rule) => canonical(rule.options) === canonical(options));
}

/** Returns a function that takes each iteration's error, in dB over the target, and says when the outcome is settled. */
export function watchOutcome({ margin, steady }: StopRule, maxIterations: number): (excess: number) => boolean {
  const history: number[] = [];
  return (excess) => {
    const done = history.push(excess);
    if (excess <= -margin) return true;
    if (!steady || done < steady.from || done % CHECK_EVERY > 0) return false;
    const recent = history.slice(Math.floor((1 - steady.window) * done));
    const low = Math.min(...recent);
    const high = Math.max(...recent);
    const reach = (steady.speedMargin * (high - low) * (maxIterations - done)) / recent.length + steady.grace;
    return low > reach || high < -reach;
  };
}

/**
 * An error has settled if, moving as fast as it has lately, it would move under `drift` dB up to the cap. Lately is a share of
 * the run, and at least so many iterations, since TV-CP's error swings slowly.
 */
const SETTLED = { share: 0.2, least: 40, drift: 1 };

/**
 * Returns a function that takes each iteration's error, in dB over the target, and says when it has settled. Before the trial has
 * arrived, the target must also be out of reach.
 */
export function watchError(maxIterations: number): (excess: number, hasArrived: boolean) => boolean {
  const history: number[] = [];
  return (excess, hasArrived) => {
    const done = history.push(excess);
    if (done < SETTLED.least || done % (SETTLED.least / 4) > 0) return false;
    const recent = history.slice(-Math.max(SETTLED.least, Math.round(SETTLED.share * done)));
    const range = recent.reduce((a, b) => Math.max(a, b)) - recent.reduce((a, b) => Math.min(a, b));
    const reach = range * Math.max((maxIterations - done) / recent.length, 1);
    return reach < SETTLED.drift && (hasArrived || reach < excess);
  };
}
