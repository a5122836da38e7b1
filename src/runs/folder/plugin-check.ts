// We cannot trace every file, package and variable that a plug-in reads. So two of its stored trials are run again, a success
// and a failure if it has both, and its stored trials are reused only if those two come out the same.

import { canonical, type Task, type Workers } from "../execute/task.ts";
import { changedFields } from "../migrate.ts";
import type { JournalEntry } from "./journal.ts";

/** A stored trial, and the run that it was found in. */
export interface StoredTrial {
  task: Task;
  entry: JournalEntry;
  source: { folder: string; isFinished: boolean };
}

type Outcome = Record<string, unknown>;

/** The fields that differ between any two runs of a trial. */
const INCIDENTAL = ["seconds", "setupSeconds", "sources"];

/** Whether `second` has what `first` has, but for the ignored fields. Where the clock ended a trial, only that fact counts. */
function isSame(first: Outcome, second: Outcome, ignored: string[] = []): boolean {
  if (first.status === "timed out") return second.status === first.status;
  const fields = Object.keys(first).filter((field) => !INCIDENTAL.includes(field) && !ignored.includes(field));
  return fields.every((field) => canonical(first[field]) === canonical(second[field]));
}

async function comesOutTheSame({ task, entry, source }: StoredTrial, workers: Workers): Promise<boolean> {
  const again = (await workers.run(task)) as Outcome;
  if (isSame(entry.result as Outcome, again, changedFields(entry.madeBy.version))) return true;
  // A plug-in that never repeats itself shows no change in this way, and its unfinished run must be able to resume.
  return !source.isFinished && !isSame(again, (await workers.run(task)) as Outcome);
}

export class PluginCheck {
  /** For each solver and kind of problem, in each run that trials come from: the outcomes checked, and the last trial that was not. */
  private readonly groups = new Map<string, { checked: Set<unknown>; last?: StoredTrial }>();

  /** Runs the trial again if it is the first success or the first failure of its group. Returns false if it has changed. */
  async passes(trial: StoredTrial, workers: Workers): Promise<boolean> {
    const { solver, matrix, signal, channel } = trial.task.dependencies ?? {};
    const name = canonical([
      trial.source.folder,
      solver?.[0],
      ...[matrix, signal, channel].map((one) => one?.[0].type),
    ]);
    const group = this.groups.get(name) ?? { checked: new Set() };
    this.groups.set(name, group);
    const { success } = trial.entry.result as Outcome;
    if (group.checked.has(success)) {
      group.last = trial;
      return true;
    }
    group.checked.add(success);
    return comesOutTheSame(trial, workers);
  }

  /** Runs a second trial of each group that had only successes, or only failures. Returns one that has changed, if any has. */
  async lastChange(workers: Workers): Promise<StoredTrial | undefined> {
    for (const { checked, last } of this.groups.values())
      if (checked.size === 1 && last && !(await comesOutTheSame(last, workers))) return last;
    return undefined;
  }
}
