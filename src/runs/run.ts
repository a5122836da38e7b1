// A request resolves to a job, which has one part or several. A part is one experiment with its config and its plan.

import type { z } from "zod";
import type { Note } from "../base/errors.ts";
import type { ConfigFile, Settings } from "../io/config/index.ts";
import type { TableSpec } from "../io/tables.ts";
import type { Registry } from "../plugins/registry.ts";
import type { Format } from "../report/formats.ts";
import type { Shard } from "./cluster/shards.ts";
import type { Experiment, Outcome, Plan } from "./command.ts";
import type { Manifest } from "./folder/manifest.ts";
import type { SavedRun } from "./folder/saved-run.ts";
import type { Notes } from "./notes.ts";

export interface Request {
  command: string;
  /** By default, the built-in one. */
  registry?: Registry;
  /** The name of a config, or one already read. */
  config?: string | ConfigFile;
  /** key=value assignments, laid over the config. */
  set?: string[];
  /** Whole keys, laid over those. An error about one names its `origin`. */
  overrides?: { key: string; value: unknown; origin: string }[];
  /** The labels or names of the solvers to keep. */
  solvers?: string[];
}

/** What a folder's run.json says that it holds. */
export interface Identity {
  command: string;
  name: string;
  config: Settings;
  registry: Registry;
  /** The file that the config came from. */
  configPath?: string;
  /** The run.json that it was resolved from, if it carries on a stored run. */
  stored?: Manifest;
}

export interface Part extends Identity {
  experiment: Experiment;
  plan: Plan;
  notes: Notes;
  /** Why each flag of the request that has no effect on this part has none. */
  ignored: Map<string, string>;
}

export interface Job extends Identity {
  parts: Part[];
  /** With one, each part has a folder of its name inside the job's. Without, the only part is the job. */
  suite?: Suite;
}

/** By name. A part with no run cannot be read, so what an earlier summary said of it must stand. */
export type SavedParts = Map<string, SavedRun | undefined>;

/** A command that runs several experiments, and then sums them up. */
export interface Suite<Schema extends z.ZodObject = z.ZodObject> {
  schema(): Schema;
  tables: Record<string, TableSpec>;
  /** The config as it is stored, from one that passes the schema. */
  normalise(config: Settings): Settings;
  nameOf(config: Settings): string;
  partNames(config: Settings): string[];
  /** The config of one part, before the job's own keys are laid over it. */
  partConfig(name: string, config: Settings): ConfigFile;
  /** Writes its tables and, with `withPage`, index.html, from the saved parts. */
  summarise(folder: string, parts: SavedParts, withPage: boolean): Outcome & { files: string[] };
}
export type Suites = Readonly<Record<string, Suite>>;

export interface Progress {
  /** The name of the part that is running. */
  part: string;
  /** What its tasks are: trials, samples or signals. */
  tasks: string;
  /** How many are finished, how many of those were found in a journal, and how many there are. */
  done: number;
  reused: number;
  total: number;
}

export interface JobOptions {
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
