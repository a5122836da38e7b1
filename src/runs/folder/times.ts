// Times that a run compares must have been taken together: on one processor, by one build, with all its solvers taking turns.

import { sameBuild, THIS_BUILD } from "./build.ts";
import { editedPlugin } from "./difference.ts";
import { TIMES, type Withdrawal } from "./journal.ts";
import type { Manifest } from "./manifest.ts";
import type { Placement } from "./placement.ts";

export const retiming = (reason: string): Withdrawal => ({
  subject: TIMES,
  note: `every trial is timed afresh, because ${reason}`,
});

/** Says why the times of a stored run cannot stand beside those that this run will take, if they cannot. */
export function whyTimesDiffer({ run, manifest }: Placement, stored: Manifest | undefined): string | undefined {
  if (!run.plan.serial) return undefined;
  if (stored?.command !== manifest.command) return "nothing says how the stored times were taken";
  if (stored.hardware.cpu !== manifest.hardware.cpu)
    return `the stored times are from another processor, ${stored.hardware.cpu}`;
  const other = [stored, ...(stored.madeBy ?? [])].find((build) => !sameBuild(build, THIS_BUILD));
  if (other) return `the stored times are from another build of amp-fd, ${other.version}`;
  // Asked in reverse: whether the stored run has every solver of this one.
  if (!run.definition.canContinue?.("solvers", stored.config, manifest.config))
    return "the run has gained a solver, and solvers are timed in turns";
  const edited = editedPlugin(manifest, stored);
  return edited && `${edited} has changed, and solvers are timed in turns`;
}
