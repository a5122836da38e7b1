// What a command declares about itself. Nothing in runs/ knows one command from another, except through this.

import type { z } from "zod";
import type { Note } from "../base/errors.ts";
import type { ConfigFile, Settings } from "../io/config/index.ts";
import type { ReadTable, ResultTables, Sheet } from "../io/tables.ts";
import type { Registry } from "../plugins/registry.ts";
import type { Figure } from "../report/chart.ts";
import type { ConfigDraft } from "./config/draft.ts";
import type { Manifest } from "./folder/manifest.ts";
import type { SavedRun } from "./folder/saved-run.ts";
import type { Output, Plan } from "./plan.ts";

export interface Command<Schema extends z.ZodObject = z.ZodObject, Result = unknown, Tables = ResultTables> {
  schema(registry: Registry): Schema;
  /** The keys that name files. A run stores their paths whole, and compares their contents, so that they may move. */
  fileKeys?: readonly string[];
  /** Whether this value of a file key is data, and not a path. */
  isInline?(key: string, value: string): boolean;
  /** Edits the config, once the flags have been laid over it and before it is checked. */
  adapt?(draft: ConfigDraft, context: PlanContext): void;
  /** Returns the keys that would have no effect on this config. A flag that sets one is refused. */
  unusedKeys?(config: z.output<Schema>, registry: Registry): UnusedKeys;
  /** Checks all that can be checked, and sets out the work without doing any. */
  plan(config: z.output<Schema>, context: PlanContext): Plan<Result>;
  /** Whether a run may go on from an earlier one whose config differs in this key, as it may with more trials. */
  canContinue?(key: string, config: Settings, earlier: Settings): boolean;
  tables: Tables;
  /** Returns its tables for people, from those that it saves. `nameOf` gives what they should call a label. */
  sheets?(read: ReadTable, config: z.output<Schema>, nameOf?: (label: string) => string): Sheet[];
  /** Whether the first of those is written as table.md and table.tex. */
  isTypeset?: boolean;
  figures?: Figures;
  /** For a command that runs others, each in a folder inside its own. */
  children?: Children;
}

export type Commands = Readonly<Record<string, Command>>;

export interface PlanContext {
  note: Note;
  registry: Registry;
  commands: Commands;
  /** Whether a key is as the command's default config has it, since the user named no config and did not set the key. */
  isDefault(key: string): boolean;
}

/** Why each key would have no effect, by its path, such as `pilotTrials` or `solvers.LABEL.OPTION`. */
export type UnusedKeys = Record<string, string>;

export const unusedBecause = (reason: string, ...keys: string[]): UnusedKeys =>
  Object.fromEntries(keys.map((key) => [key, reason]));

export interface Figures {
  /** The stems of all the figures that it may draw. */
  names: string[];
  /** Whether a figure may have further pages: NAME-2, NAME-3 and so on. */
  isPaged?: boolean;
  draw(run: SavedRun): Iterable<Figure>;
}

/** Finished child runs by name. One that cannot be read is undefined, and what an earlier summary said of it must stand. */
export type SavedChildren = Map<string, SavedRun | undefined>;

export interface Children {
  /** Returns the parent's config as it is stored, from one that passes the schema. */
  normalise(config: Settings): Settings;
  /** Returns the name of the parent's run. */
  nameOf(config: Settings): string;
  names(config: Settings): string[];
  /** Returns the config of one child, before the parent's own keys are laid over it. */
  configOf(name: string, config: Settings): ConfigFile;
  /** Returns the parent's tables, and the function that makes its page once the children's figures are drawn. */
  summarise(folder: string, children: SavedChildren): Output & { page(manifest: Manifest): string };
}

export function defineCommand<Schema extends z.ZodObject, Result, const Tables extends ResultTables>(
  command: Command<Schema, Result, Tables>,
): Command<Schema, unknown, Tables> {
  return command;
}

/** Whether this value of this key is the path of a file. */
export const isPath = ({ fileKeys, isInline }: Command, key: string, value: unknown): value is string =>
  typeof value === "string" && fileKeys?.includes(key) === true && !isInline?.(key, value);

/** Returns the paths that a config's file keys hold. */
export const pathsIn = (command: Command, settings: Settings): string[] =>
  Object.entries(settings).flatMap(([key, value]) => [value].flat().filter((one) => isPath(command, key, one)));
