// A run is a command with its checked config and its plan. A reproduction is a run with child runs.

import type { Note } from "../base/errors.ts";
import type { Settings } from "../io/config/index.ts";
import type { Registry } from "../plugins/registry.ts";
import type { Format } from "../report/formats.ts";
import type { Shard } from "./cluster/shards.ts";
import type { Command } from "./command.ts";
import type { Manifest } from "./folder/manifest.ts";
import type { Notes } from "./notes.ts";
import type { Plan } from "./plan.ts";

export interface Run {
  command: string;
  definition: Command;
  /** The name of its folder, unless the user chooses one. */
  name: string;
  config: Settings;
  /** The file that the config came from. */
  configPath?: string;
  registry: Registry;
  /** The run.json that it was resolved from, if it goes on with a stored run. */
  stored?: Manifest;
  plan: Plan;
  notes: Notes;
  /** Why each flag that has no effect on this run has none. */
  ignored: Map<string, string>;
  children: Run[];
}

/** Returns the runs that have work of their own: the children, or else the run itself. */
export const workingRuns = (run: Run): Run[] => (run.children.length > 0 ? run.children : [run]);

export interface Progress {
  /** The name of the run, or of the part of a reproduction that is running. */
  part: string;
  /** What its tasks are: trials, samples or signals. */
  tasks: string;
  /** How many are finished, how many of those were found in a journal, and how many there are. */
  done: number;
  reused: number;
  total: number;
}

export interface RunOptions {
  /** The run folder. */
  out?: string;
  /** Discard what the folder holds. */
  overwrite?: boolean;
  /** Draw figures and index.html. */
  plots?: boolean;
  /** The formats of the figures; by default svg and png. */
  figures?: Format[];
  /** How figures are set for print: column, page, or a file. */
  style?: string;
  /** Files that add solvers and matrices. */
  plugins?: string[];
  /** Worker threads; by default, as many as the cores and the memory allow. */
  jobs?: number;
  /** Check everything and estimate the time, but run nothing. */
  dryRun?: boolean;
  /** Run only this share of the work, for a merge to join. */
  shard?: Shard;
  /** Submit this many shards and their merge to Slurm, with these options of sbatch. */
  slurm?: { shards: number; sbatch?: string[] };
  /** Run folders whose finished trials may be taken. */
  reuse?: string[];
  /** Ends the run. Finished trials stay in the journal. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Hears each note as it is made. A warning begins with "warning: ". */
  onNote?: Note;
}

/** What the commands themselves may say besides. */
export interface StartOptions extends RunOptions {
  /** The folders in `reuse` are the shards of this run. */
  merging?: boolean;
}
