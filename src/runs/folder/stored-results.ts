// Answers each task from a journal where it can, whichever release wrote it, and keeps count of who made what.

import type { Plugin } from "../../plugins/load.ts";
import { pluginsBehind } from "../../plugins/registry.ts";
import { type Sources, sourceChecker } from "../../plugins/sources.ts";
import { keyOf, type Task, type Workers } from "../execute/task.ts";
import { earlierForms, isEarlierRelease, knownFault } from "../migrate.ts";
import { type Build, sameBuild, THIS_BUILD } from "./build.ts";
import type { RunFolder } from "./folder.ts";
import {
  Journal,
  type JournalContents,
  type JournalEntry,
  readJournal,
  standingEntry,
  TIMES,
  type Withdrawal,
} from "./journal.ts";
import { latestManifest } from "./manifest.ts";
import type { Placement } from "./placement.ts";
import { PluginCheck, type StoredTrial } from "./plugin-check.ts";
import { retiming, whyTimesDiffer } from "./times.ts";

/** Some results that were given out no longer stand, so the work must be gone through again. */
export class StaleResults extends Error {}

/** A run whose journal is read when it is first needed. */
interface Source {
  folder: string;
  isFinished: boolean;
  /** Whether its times may stand beside those of this run. */
  hasSameTimes: boolean;
  contents?: JournalContents;
}

export class StoredResults {
  /** How many of the results given out each build made. */
  readonly makers: (Build & { trials: number })[] = [];
  /** How many stored results were passed over as wrong, by the reason. */
  readonly passedOver = new Map<string, number>();
  private readonly changedSource = sourceChecker();
  private readonly plugins: Plugin[];
  private readonly journal: Journal;
  private readonly own: Source;
  private readonly borrowed: Source[];
  private check = new PluginCheck();
  /** The keys of the results that this process has computed, which need no check. */
  private readonly computed = new Set<string>();
  private readonly running = new Map<string, Promise<unknown>>();
  private readonly withdrawalsAtStart: number;

  /** The journals of other folders are only read. What is taken from them is copied to the folder's own. */
  constructor(
    private readonly placement: Placement,
    { wasIdle }: RunFolder,
  ) {
    const { run, path, reuse, earlier, isMerge } = placement;
    this.plugins = run.registry.plugins;
    this.borrowed = [...reuse, ...earlier()].map((folder) => {
      const stored = latestManifest(folder);
      return {
        folder,
        isFinished: stored?.complete === true,
        hasSameTimes: isMerge || !whyTimesDiffer(placement, stored),
      };
    });
    this.journal = new Journal(path);
    this.own = { folder: path, isFinished: wasIdle, hasSameTimes: true, contents: this.journal };
    this.withdrawalsAtStart = this.journal.withdrawals.length;
    // A merge checks nothing, so for times and for plug-ins it takes only what its shards have.
    if (isMerge && this.journal.entries.size > 0)
      for (const subject of this.subjects(this.plugins)) this.journal.withdraw({ subject });
  }

  get withdrawals(): readonly Withdrawal[] {
    return this.journal.withdrawals;
  }

  async answer(task: Task, workers: Workers): Promise<{ result: unknown; reused: boolean }> {
    const key = keyOf(task);
    // The settings of a sweep share the trials of a solver that it does not touch.
    if (this.running.has(key)) await this.running.get(key);
    const found = this.find(key, task);
    let entry = found?.entry ?? (await this.compute(key, task, workers));
    if (entry !== this.journal.entries.get(key)) entry = this.journal.record(key, entry);
    const maker = this.makers.find((build) => sameBuild(build, entry.madeBy));
    if (maker) maker.trials++;
    else this.makers.push({ ...entry.madeBy, trials: 1 });

    const reused = !this.computed.has(key);
    const needsCheck = found && reused && !this.placement.isMerge && this.pluginsOf(task).length > 0;
    if (needsCheck && !(await this.check.passes(found, workers))) this.withdrawPlugins(task);
    return { result: entry.result, reused };
  }

  /** To be called once every task has been answered. */
  async finishChecks(workers: Workers): Promise<void> {
    const changed = await this.check.lastChange(workers);
    if (changed) this.withdrawPlugins(changed.task);
  }

  /** Forgets what has been given out, so that the work can be gone through again. */
  restart(): void {
    this.makers.length = 0;
    this.running.clear();
    this.check = new PluginCheck();
  }

  close(): void {
    this.journal.close();
  }

  private compute(key: string, task: Task, workers: Workers): Promise<JournalEntry> {
    const recorded = workers.run(task).then((result) => {
      this.computed.add(key);
      this.running.delete(key);
      return this.journal.record(key, { result, madeBy: THIS_BUILD });
    });
    this.running.set(key, recorded);
    return recorded;
  }

  private pluginsOf({ dependencies }: Task): Plugin[] {
    return dependencies ? pluginsBehind(dependencies, this.plugins) : [];
  }

  /** Returns the subjects of withdrawals that concern these plug-ins, with that of times if `isTimed`. */
  private subjects(plugins: Plugin[], isTimed = this.placement.run.plan.serial): string[] {
    return [...plugins.map(({ digest }) => digest), ...(isTimed ? [TIMES] : [])];
  }

  private withdrawPlugins(task: Task): never {
    const plugins = this.pluginsOf(task);
    const files = plugins.map(({ file }) => file).join(" and ");
    const note = `all trials of ${files} are run afresh, because a stored one came out otherwise when it was run again. Something that it reads has changed, or it draws random numbers without the trial's seed`;
    return this.withdraw([
      ...plugins.map(({ digest }) => ({ subject: digest, note })),
      ...(this.placement.run.plan.serial ? [retiming("solvers are timed in turns")] : []),
    ]);
  }

  private withdraw(withdrawals: Withdrawal[]): never {
    // Two checks may fail at once.
    const done = this.withdrawals.slice(this.withdrawalsAtStart).map(({ subject }) => subject);
    for (const one of withdrawals) if (!done.includes(one.subject)) this.journal.withdraw(one);
    throw new StaleResults();
  }

  private find(key: string, task: Task): StoredTrial | undefined {
    let firstFault: string | undefined;
    for (const trial of this.candidates(key, task)) {
      const fault = this.computed.has(key) && trial.source === this.own ? undefined : this.faultOf(trial.entry, task);
      if (!fault) return trial;
      if (task.timed && this.placement.run.plan.serial && !this.placement.isMerge) this.withdraw([retiming(fault)]);
      firstFault ??= fault;
    }
    if (firstFault) this.passedOver.set(firstFault, (this.passedOver.get(firstFault) ?? 0) + 1);
    return undefined;
  }

  /** Yields each stored result of the task that has not been withdrawn, the folder's own first. */
  private *candidates(key: string, task: Task): Generator<StoredTrial> {
    const { run, isMerge } = this.placement;
    const subjects = this.subjects(this.pluginsOf(task), task.timed === true);
    // What has been found stale here is not taken from elsewhere either.
    const mayBorrow = isMerge || !this.withdrawals.some(({ subject }) => subjects.includes(subject));
    const sources = [this.own, ...(mayBorrow ? this.borrowed : [])];
    // A user's own data always gets today's answer, unless shards that are already done are being joined.
    const takesAnyBuild = isMerge || run.config.data === undefined;
    for (const form of [task, ...earlierForms(task)]) {
      for (const source of sources.filter(({ hasSameTimes }) => hasSameTimes || !task.timed)) {
        source.contents ??= readJournal(source.folder);
        const entry = standingEntry(source.contents, form === task ? key : keyOf(form), subjects);
        if (!entry || (form !== task && !isEarlierRelease(entry.madeBy.version))) continue;
        if (takesAnyBuild || sameBuild(entry.madeBy, THIS_BUILD)) yield { task, entry, source };
      }
    }
  }

  /** Why a stored result no longer stands. */
  private faultOf({ madeBy, result }: JournalEntry, task: Task): string | undefined {
    const fault = knownFault(madeBy.version, task, result);
    if (fault) return fault;
    const [owner] = this.pluginsOf(task);
    const changed = owner && this.changedSource(owner.file, (result as { sources?: Sources }).sources);
    return changed && `${changed} has changed`;
  }
}
