// Notices when an iteration has entered a limit cycle. Whole turns of it can then be counted without being run.
import type { Workspace } from "../kernels/workspace.ts";

/** The estimate is kept this often, which is also the longest period that is noticed. */
const LONGEST_PERIOD = 64;

/** The squared gap of a recurrence, over the squared step. Products in 16 bits leave about 1e-7. */
const RECURRENCE = 1e-6;

/** Returns a function that hears each squared step of the estimate, and gives the period once that has recurred. */
export function watchForCycle(workspace: Workspace, estimate: Float64Array): (step: number) => number | undefined {
  // An estimate may rest at its start while the solver's other state settles.
  const kept = workspace.doubles(estimate.length).fill(Number.NaN);
  let age = 0;
  return (step) => {
    if (workspace.distance(estimate, kept) <= RECURRENCE * step) return age + 1;
    if (++age === LONGEST_PERIOD) {
      workspace.assign(estimate, kept);
      age = 0;
    }
    return undefined;
  };
}
