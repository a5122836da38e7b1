// A config with the user's flags laid over it, before it is checked. It remembers where each key came from.

import { resolve } from "node:path";
import type { Locate } from "../../base/validation.ts";
import { applySetting, BUNDLED, type ConfigFile, defaultConfig, type Settings } from "../../io/config/index.ts";
import { dataFiles } from "./dependencies.ts";

/** What the user lays over a config. */
export interface Overrides {
  /** key=value assignments. */
  set?: string[];
  /** Whole keys, each set by a flag of its own. An error about one names its `origin`. */
  keys?: { key: string; value: unknown; origin: string }[];
  /** The labels or names of the solvers to keep. */
  solvers?: string[];
}

/** Returns a deep copy that may be edited, with typed arrays as plain ones, and without the keys that are undefined. */
export function copyOf<T>(value: T): T {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], copyOf) as T;
  if (typeof value !== "object" || value === null) return value;
  const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(given.map(([key, inner]) => [key, copyOf(inner)])) as T;
}

export class ConfigDraft {
  readonly settings: Settings;
  /** The settings as the file had them. */
  readonly original: Settings;
  /** The flag that set each key, by the key or by a path inside it. */
  readonly origins = new Map<string, string>();
  /** Why each flag that has no effect has none. */
  readonly ignored = new Map<string, string>();

  constructor(
    readonly command: string,
    readonly file: ConfigFile | undefined,
    readonly overrides: Overrides,
  ) {
    this.settings = file?.settings ?? {};
    this.original = copyOf(this.settings);
  }

  /** Whether the file is the one that the command runs when the user names none. */
  get isDefaultConfig(): boolean {
    return this.file?.path !== undefined && resolve(this.file.path) === defaultConfig(this.command);
  }

  get isBundled(): boolean {
    return this.file?.path?.startsWith(BUNDLED) === true;
  }

  /** Applies these assignments, and then the keys that have flags of their own. */
  apply(assignments: string[]): void {
    const { keys = [] } = this.overrides;
    for (const assignment of assignments) {
      const key = applySetting(this.settings, assignment);
      const flag = keys.find((override) => override.key === key);
      if (flag) this.ignore(assignment, `${flag.origin} sets ${key} too`);
      this.origins.set(key, `--set ${assignment}`);
    }
    for (const { key, value, origin } of keys) {
      this.settings[key] = value;
      this.origins.set(key, origin);
    }
    for (const entry of dataFiles(this.settings)) entry.path = resolve(entry.path);
  }

  /** Records that an assignment has no effect. */
  ignore(assignment: string, reason: string): void {
    this.ignored.set(`--set ${assignment}`, `it would have no effect, since ${reason}`);
  }

  /** Returns the last flag that set this key, or anything inside it. */
  originOf(key: string): string | undefined {
    return [...this.origins].findLast(([path]) => path.split(".")[0] === key)?.[1];
  }

  readonly locate: Locate = (path) => this.originOf(String(path[0])) ?? this.file?.locate(path) ?? this.command;
}
