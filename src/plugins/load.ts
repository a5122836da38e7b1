// Loads plug-ins. Only a flag or an option of `run` names one; no config does.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { codeOf, InputError, messageOf } from "../base/errors.ts";
import { inFile } from "../io/bytes.ts";
import { digestOf } from "../io/digest.ts";
import { type ChannelDefinition, channels } from "../operators/channels.ts";
import type { MatrixDefinition } from "../operators/definition.ts";
import { matrices } from "../operators/registry.ts";
import type { SignalDefinition } from "../signals/definition.ts";
import { images } from "../signals/images/registry.ts";
import { signals } from "../signals/registry.ts";
import { solvers } from "../solvers/registry.ts";
import type { SolverDefinition } from "../solvers/solver.ts";
import { type Description, describe } from "./foreign/describe.ts";
import { LANGUAGES, type Language } from "./foreign/languages.ts";
import { foreignSolver } from "./foreign/solver.ts";
import { guarded, lineIn, type PluginOrigin } from "./guard.ts";
import { registeredMatrix } from "./matrix.ts";
import { divertPrinting } from "./printing.ts";
import { registeredChannel, registeredSignal } from "./signal-and-channel.ts";
import { registeredSolver } from "./solver.ts";
import type { PluginChannel, PluginMatrix, PluginSignal, PluginSolver } from "./types.ts";

export interface Plugin {
  file: string;
  /** A digest of its text, and that of the files beside it that it imports. */
  digest: string;
  /** The files that it is known to need. */
  sources: string[];
  /** What runs it, if not Node. */
  interpreter?: { language: string; path: string; version: string };
  /** What it told that interpreter of itself. */
  description?: Description;
  solvers: Record<string, SolverDefinition>;
  matrices: Record<string, MatrixDefinition>;
  signals: Record<string, SignalDefinition>;
  channels: Record<string, ChannelDefinition>;
}

/** What each plug-in says of itself, by file. A worker is given them, which spares it one start of each interpreter. */
export type Descriptions = Record<string, Description | undefined>;

const NAME = /^[\p{L}\p{N}][\p{L}\p{N}_.+-]{0,99}$/u;
/** Besides the registries' names: the labels that configs and tables use for forms of ours. */
const TAKEN = {
  solvers: [...Object.keys(solvers), "auto", "true-signal", "tvamp-paper", "tvamp-paper-flsa", "tvamp-textbook"],
  matrices: [...Object.keys(matrices), "file"],
  signals: [...Object.keys(signals), ...Object.keys(images), "file"],
  channels: Object.keys(channels),
};

function sourcesOf(file: string, found = new Map<string, string>()): Map<string, string> {
  const text = readFileSync(file, "utf8");
  found.set(file, text);
  for (const [, name] of text.matchAll(/\b(?:from|import)\s*["'](\.\.?\/[^"']+)["']/g)) {
    const other = resolve(dirname(file), name);
    if (!found.has(other) && existsSync(other)) sourcesOf(other, found);
  }
  return found;
}

/** A failed import does not say where a syntax error is, but Node's own check does. */
function placeOf(file: string, text: string, error: unknown): string {
  if (!(error instanceof SyntaxError)) return lineIn(file, error);
  const { stderr } = spawnSync(process.execPath, ["--check", "--input-type=module"], { input: text, encoding: "utf8" });
  const line = /^\[stdin\]:(\d+)/m.exec(stderr ?? "")?.[1];
  return line ? `${file}, line ${line}` : file;
}

async function importModule(file: string, text: string, digest: string): Promise<Record<string, unknown>> {
  // Node would read a .js file as CommonJS unless a package.json says otherwise, so one that imports nothing is given as text.
  const url = pathToFileURL(file).href;
  const typed = /\.[cm]?ts$/.test(file);
  const alone =
    !typed && !/\bimport\b\s*[.({*"'\w]|\bfrom\s*["']/.test(text.replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*$/gm, ""));
  const source = Buffer.from(`${text}\n//# sourceURL=${url}`).toString("base64");
  try {
    // The digest in the address has an edited file loaded afresh.
    return await import(alone ? `data:text/javascript;base64,${source}` : `${url}?${digest}`);
  } catch (error) {
    if (codeOf(error) === "ERR_UNKNOWN_FILE_EXTENSION")
      throw new InputError(
        typed
          ? `${file}: Node ${process.versions.node} cannot run TypeScript by itself; use Node 22.18 or later, or a loader, as in NODE_OPTIONS="--import tsx"`
          : `${file}: a plug-in is a file of Python (.py), Octave (.m), JavaScript (.mjs) or TypeScript (.mts)`,
      );
    throw new InputError(
      `${placeOf(file, text, error)}: the plug-in cannot be loaded: ${messageOf(error).split("\n")[0].slice(0, 300)}`,
    );
  }
}

function requireFreeName(name: string, kind: keyof typeof TAKEN, earlier: Plugin[]): void {
  const other = earlier.find((plugin) => Object.hasOwn(plugin[kind], name));
  if (other || TAKEN[kind].includes(name))
    throw new Error(`that name is taken by ${other?.file ?? "amp-fd's own"}; choose another`);
  if (!NAME.test(name)) throw new Error("a name may hold only letters, digits and _ . + -");
}

/** The file's stem names its one solver. */
function loadForeign(file: string, language: Language, earlier: Plugin[], known?: Description): Plugin {
  const name = basename(file, extname(file));
  const digest = digestOf([inFile(file, () => readFileSync(file, "utf8"))]);
  const origin = { file, digest, subject: `solver "${name}"` };
  guarded(origin, () => requireFreeName(name, "solvers", earlier));
  const about = known ?? describe(file, language);
  return {
    file,
    digest,
    sources: [file, ...about.sources],
    interpreter: { language: language.name, path: about.interpreter, version: about.version },
    description: about,
    solvers: { [name]: guarded(origin, () => foreignSolver(about, language, origin)) },
    matrices: {},
    signals: {},
    channels: {},
  };
}

async function loadPlugin(given: string, earlier: Plugin[], known?: Description): Promise<Plugin> {
  const file = inFile(given, () => realpathSync(given));
  const language = LANGUAGES[extname(file)];
  if (language) return loadForeign(file, language, earlier, known);
  const sources = inFile(given, () => sourcesOf(file));
  const digest = digestOf([...sources.values()]);
  const restore = divertPrinting();
  const exported = await importModule(file, sources.get(file) ?? "", digest).finally(restore);

  function register<Given, Definition>(
    kind: string,
    key: keyof typeof TAKEN,
    adapt: (given: Given, origin: PluginOrigin) => Definition,
  ): Record<string, Definition> {
    const entries = exported[key] ?? {};
    if (typeof entries !== "object" || Array.isArray(entries))
      throw new InputError(`${file}: its export ${key} must be an object, with a key for each name`);
    return Object.fromEntries(
      Object.entries(entries).map(([name, one]) => {
        const origin = { file, digest, subject: `${kind} "${name}"` };
        const definition = guarded(origin, () => {
          requireFreeName(name, key, earlier);
          return adapt(one, origin);
        });
        return [name, definition];
      }),
    );
  }

  const plugin = {
    file,
    digest,
    sources: [...sources.keys()],
    solvers: register<PluginSolver, SolverDefinition>("solver", "solvers", registeredSolver),
    matrices: register<PluginMatrix, MatrixDefinition>("matrix", "matrices", registeredMatrix),
    signals: register<PluginSignal, SignalDefinition>("signal", "signals", registeredSignal),
    channels: register<PluginChannel, ChannelDefinition>("channel", "channels", registeredChannel),
  };
  if ([plugin.solvers, plugin.matrices, plugin.signals, plugin.channels].flatMap(Object.keys).length === 0)
    throw new InputError(
      `${file}: a plug-in must export const solvers or matrices, and this exports ${Object.keys(exported).join(", ") || "nothing"}; signals or channels would do too`,
    );
  return plugin;
}

export async function loadPlugins(files: readonly string[] = [], known: Descriptions = {}): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const file of new Set(files.map((one) => (existsSync(one) ? realpathSync(one) : one))))
    plugins.push(await loadPlugin(file, plugins, known[file]));
  return plugins;
}
