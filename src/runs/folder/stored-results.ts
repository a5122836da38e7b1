// Answers each task from a journal where it can, whichever release wrote it, and keeps count of who made what.

import type { Plugin } from "../../plugins/load.ts";
import { pluginBehind } from "../../plugins/registry.ts";
import { type Sources, sourceChecker } from "../../plugins/sources.ts";
import { keyOf, type Task } from "../execute/task.ts";
import { earlierForms, isEarlierRelease, knownFault } from "../migrate.ts";
import { type Build, sameBuild, THIS_BUILD } from "./build.ts";
import { Journal, type JournalEntry, readJournal } from "./journal.ts";

/** Whatever computes the tasks that no journal holds. */
export interface Workers {
  size: number;
  run(task: Task): Promise<unknown>;
}

export class StoredResults {
  /** How many of the results given out each build made. */
  readonly makers: (Build & { trials: number })[] = [];
  /** How many stored results were passed over as wrong, by the reason. */
  readonly withdrawn = new Map<string, number>();
  private readonly changedSource = sourceChecker();
  private readonly journal: Journal;
  private readonly borrowed: Map<string, JournalEntry>[];

  /** The journals of the folders in `reuse` are only read. What is taken from them is copied to the folder's own. */
  constructor(
    folder: string,
    reuse: readonly string[],
    private readonly plugins: Plugin[],
    private readonly thisBuildOnly = false,
  ) {
    this.borrowed = reuse.map((source) => readJournal(source).entries);
    this.journal = new Journal(folder);
  }

  async answer(task: Task, workers: Workers): Promise<{ result: unknown; reused: boolean }> {
    const key = keyOf(task);
    const found = this.find(key, task);
    let entry = found ?? { result: await workers.run(task), madeBy: THIS_BUILD };
    if (entry !== this.journal.entries.get(key)) entry = this.journal.record(key, entry);
    const maker = this.makers.find((build) => sameBuild(build, entry.madeBy));
    if (maker) maker.trials++;
    else this.makers.push({ ...entry.madeBy, trials: 1 });
    return { result: entry.result, reused: found !== undefined };
  }

  close(): void {
    this.journal.close();
  }

  private find(key: string, task: Task): JournalEntry | undefined {
    const journals = [this.journal.entries, ...this.borrowed];
    const under = (one: string): JournalEntry[] => journals.flatMap((entries) => entries.get(one) ?? []);
    const earlier = earlierForms(task)
      .flatMap((form) => under(keyOf(form)))
      .filter(({ madeBy }) => isEarlierRelease(madeBy.version));
    const stored = [...under(key), ...earlier].filter(
      ({ madeBy }) => !this.thisBuildOnly || sameBuild(madeBy, THIS_BUILD),
    );
    const faults = stored.map((entry) => this.faultOf(entry, task));
    const [reason] = faults;
    if (reason && faults.every(Boolean)) this.withdrawn.set(reason, (this.withdrawn.get(reason) ?? 0) + 1);
    return stored[faults.indexOf(undefined)];
  }

  /** Why a stored result no longer stands. */
  private faultOf({ madeBy, result }: JournalEntry, task: Task): string | undefined {
    const fault = knownFault(madeBy.version, task, result);
    if (fault) return fault;
    const owner = task.dependencies && pluginBehind(task.dependencies, this.plugins);
    const changed = owner && this.changedSource(owner.file, (result as { sources?: Sources }).sources);
    return changed && `${changed} has changed`;
  }
}
