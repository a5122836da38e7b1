// Ends a trial once its outcome is settled. No one rule is safe for every solver, so each has its own, and a solver or a
// protocol that no rule was measured on runs to the end. `npm run bench -- shortcuts` counts the outcomes that they change.
import { canonical } from "../runner/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { Target } from "./criterion.ts";
import type { Instance } from "./instance.ts";

export interface StopRule {
  /** Success is sure this many dB under the target. */
  margin: number;
  /**
   * From iteration `from`, take the range of the error over the last `window` of the run. The outcome is sure if the error
   * would keep `grace` dB clear of the target up to the cap, were it to move `speedMargin` times as fast as across that range.
   */
  steady?: { from: number; window: number; speedMargin: number; grace: number };
}

/** GrAMPA often succeeds after a long plateau, and TV-CP's error swings until the end. chainamp gives up by itself. */
export const STOP_RULES: [solver: SolverSpec, rule: StopRule][] = [
  [{ name: "ssamp-em" }, { margin: 5, steady: { from: 400, window: 0.5, speedMargin: 4, grace: 0 } }],
  [{ name: "grampa-bg" }, { margin: 5 }],
  [
    { name: "tvamp-condat", tuneOnTrueSignal: true },
    { margin: 5, steady: { from: 100, window: 0.3, speedMargin: 2, grace: 0 } },
  ],
  [{ name: "tvamp-condat" }, { margin: Infinity, steady: { from: 100, window: 0.3, speedMargin: 1, grace: 0 } }],
  [
    { name: "efla", lambdaFactor: 0.25 },
    { margin: 10, steady: { from: 200, window: 0.5, speedMargin: 4, grace: 1 } },
  ],
  [{ name: "chainamp" }, { margin: 5 }],
];

const CHECK_EVERY = 25;

/** The one setting in which the rules were measured. */
const MEASURED_ON = {
  n: 625,
  matrix: { type: "gaussian" },
  sigma0: 1,
  noiseVariance: 1e-10,
  maxIterations: 2000,
  successNmse: 1e-4,
  successMaxError: undefined,
  criterion: "nmse",
};

type Problems = Pick<Instance, "n" | "matrix" | "noiseVariance"> & { signal: { sigma0: number } };
type Ending = Target & { maxIterations: number };

/** The keys in which a setting departs from that one. */
export function unmeasuredKeys(problems: Problems, target: Ending): string[] {
  const setting: Record<string, unknown> = {
    ...target,
    ...problems,
    sigma0: problems.signal.sigma0,
    criterion: target.criterion ?? "nmse",
  };
  return Object.entries(MEASURED_ON).flatMap(([key, value]) =>
    canonical(setting[key]) === canonical(value) ? [] : [key],
  );
}

export function stopRuleFor(problems: Problems, solver: SolverSpec, target: Ending): StopRule | undefined {
  if (unmeasuredKeys(problems, target).length > 0) return undefined;
  return STOP_RULES.find(([measured]) => canonical(measured) === canonical(solver))?.[1];
}

/** Returns a function that takes each iteration's error, in dB over the target, and says when the outcome is settled. */
export function watchOutcome({ margin, steady }: StopRule, maxIterations: number): (excess: number) => boolean {
  const history: number[] = [];
  return (excess) => {
    const done = history.push(excess);
    if (excess <= -margin) return true;
    if (!steady || done < steady.from || done % CHECK_EVERY > 0) return false;
    const recent = history.slice(Math.floor((1 - steady.window) * done));
    const [low, high] = [Math.min(...recent), Math.max(...recent)];
    const reach = (steady.speedMargin * (high - low) * (maxIterations - done)) / recent.length + steady.grace;
    return low > reach || high < -reach;
  };
}
