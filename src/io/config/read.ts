// The one reader for configs. JSON is read as the YAML that it also is, so both get the same messages.

import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isNode, LineCounter, parseDocument } from "yaml";
import { InputError, messageOf, type Note } from "../../base/errors.ts";
import { type Path, suggest } from "../../base/validation.ts";
import { inFile, readBytes, STANDARD_INPUT } from "../bytes.ts";
import { withInputsLoaded } from "../inputs.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { decodeText } from "../text/index.ts";

export const BUNDLED = fileURLToPath(new URL("../../../configs", import.meta.url));

export type Settings = Record<string, unknown>;

export interface ConfigFile {
  /** A config given in code has none. */
  path?: string;
  settings: Settings;
  /** Whether it is a run.json, which states every key. */
  isStoredRun?: boolean;
  /** The file and line that a key stands on. */
  locate(path: Path): string;
}

export function bundledConfigs(): string[] {
  return ["", "paper/"].flatMap((folder) =>
    readdirSync(join(BUNDLED, folder))
      .filter((name) => /\.(json|yaml)$/.test(name))
      .sort()
      .map((name) => folder + name),
  );
}

/** What a command runs if it is given no config. Not every command has one. */
export const defaultConfig = (command: string): string => join(BUNDLED, `${command}.yaml`);

/** Looks in the working directory, then among the bundled configs. */
export function findConfig(name: string): string {
  const bundled = [BUNDLED, join(BUNDLED, "paper"), dirname(BUNDLED)].flatMap((folder) =>
    ["", ".json", ".yaml"].map((extension) => join(folder, name + extension)),
  );
  const found = [name, ...bundled].find(
    (path) => path === STANDARD_INPUT || (existsSync(path) && !statSync(path).isDirectory()),
  );
  if (found) return found;
  throw new InputError(`${name}: no such config, here or bundled; ${suggest(name, bundledConfigs())}`);
}

const isSettings = (value: unknown): value is Settings =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The library counts aliases and not what they hold, so it lets through a circle of them, or a pyramid of empty lists. */
function requireModestSize(value: unknown): void {
  let size = 0;
  JSON.stringify(value, (_key, inner: unknown) => {
    size += typeof inner === "string" ? Math.ceil(inner.length / 16) : 1;
    requireWithin(size, LIMITS.configValues, "the number of values, with aliases expanded");
    return inner;
  });
}

function parseYaml(text: string): { value: unknown; lineOf(path: Path): number | undefined } {
  const lineCounter = new LineCounter();
  try {
    // The library's checks take time that is quadratic in the keys and the aliases.
    requireWithin(text.split(":").length - 1, LIMITS.configKeys, "the number of keys");
    requireWithin(text.split("*").length - 1, LIMITS.yamlAliases, "the number of aliases");
    const document = parseDocument(text, { lineCounter, merge: true, logLevel: "error" });
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) throw problem;
    const value: unknown = document.toJS({ maxAliasCount: LIMITS.yamlAliases });
    requireModestSize(value);
    const lineOf = (path: Path): number | undefined => {
      const node = document.getIn(path, true);
      if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
      return path.length > 1 ? lineOf(path.slice(0, -1)) : undefined;
    };
    return { value, lineOf };
  } catch (error) {
    throw new InputError(messageOf(error).split("\n")[0].replace(/:$/, ""));
  }
}

/** JSON has no comments, and read as YAML they would become part of a key or a value. */
function refuseComments(json: string): void {
  const pieces = json.matchAll(/"(?:\\.|[^"\\])*"|'[^']*'|#.*|(?<=^|[\s,{}[\]"\d])(\/[/*])/g);
  const comment = [...pieces].find(([, opening]) => opening);
  if (!comment) return;
  const line = json.slice(0, comment.index).split("\n").length;
  throw new InputError(
    `line ${line}: JSON has no comments; remove this one, or write the config in YAML, where they begin with #`,
  );
}

export function readConfig(path: string, note: Note = () => {}): ConfigFile {
  return inFile(path, () => {
    const text = decodeText(readBytes(path, LIMITS.configBytes), () =>
      note(`${path} is not UTF-8, so it was read as Windows-1252`),
    );
    if (/\.jsonc?$/.test(path) || /^\s*(\/[/*]|\{\s*["/])/.test(text)) refuseComments(text);
    // YAML forbids the tabs that JSON may be indented with.
    const { value, lineOf } = parseYaml(/^\s*\{/.test(text) ? text.replaceAll("\t", " ") : text);
    if (!isSettings(value))
      throw new InputError(value === null ? "it is empty" : "a config is a set of keys and values, such as n: 625");
    return { path, settings: value, locate: (key) => [path, lineOf(key)].filter(Boolean).join(":") };
  });
}

/** Applies `key=value`, where the key may reach inside (`signal.sigma0`, `cases[0].kOverM`) and the value is YAML. Returns the top key. */
export function applySetting(settings: Settings, assignment: string): string {
  const [, key, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  const path =
    key
      ?.trim()
      .split(/[.[\]]+/)
      .filter(Boolean) ?? [];
  if (path.length === 0) throw new InputError(`--set ${assignment}: expected key=value, such as --set n=1024`);
  if (path.some((part) => part in Object.prototype)) throw new InputError(`--set ${key}: unknown key`);
  let holder = settings;
  path.forEach((part, depth) => {
    if (Array.isArray(holder) && !(/^\d+$/.test(part) && Number(part) <= holder.length)) {
      throw new InputError(`--set ${key}: ${path[depth - 1]} is a list, with entries 0 to ${holder.length - 1}`);
    }
    if (depth === path.length - 1) {
      holder[part] = inFile(`--set ${key}`, () => parseYaml(text).value);
      return;
    }
    // A bare name is short for an object that holds it.
    const inner = holder[part];
    if (typeof inner === "string") holder[part] = { [path[0] === "solvers" ? "name" : "type"]: inner };
    else if (typeof inner !== "object" || inner === null) holder[part] = {};
    holder = holder[part] as Settings;
  });
  return path[0];
}

/** Returns the top key that an assignment sets. */
export const keyAssignedBy = (assignment: string): string => assignment.split(/[.=[]/)[0].trim();

/** Whether an assignment reaches inside the list, as `solvers[0].beta=1` and `solvers.LABEL.beta=1` do. */
export const editsOneSolver = (assignment: string): boolean => /^\s*solvers[.[]/.test(assignment);

/** Finds and reads a config, which may be standard input or a pipe. */
export function loadConfig(name: string, note?: Note): Promise<ConfigFile> {
  const path = findConfig(name);
  return withInputsLoaded([path], () => readConfig(path, note), LIMITS.configBytes);
}
