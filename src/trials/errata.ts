// Stored trials that are wrong, and not merely rounded otherwise. They are run again, and all others are reused.

import type { Task } from "../runner/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";

export function erratumOf({ name, tuneOnTrueSignal }: SolverSpec): Task["erratum"] {
  if (name === "tvamp-flsa" && !tuneOnTrueSignal)
    return { fixedIn: "0.2.0", fault: "tvamp-flsa sometimes took rounding errors for jumps, and was slowed by that" };
  return undefined;
}
