// The user's files that a worker has really loaded. A helper may be loaded in the midst of a trial, so no key could name it
// beforehand. Each stored result lists them instead, and is reused only while they stay as they were.

import { readFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { digestOf } from "../io/digest.ts";

/** The digest of each file, by its path from the plug-in's folder. */
export type Sources = Record<string, string>;

const OURS = fileURLToPath(new URL("..", import.meta.url));
const loaded = new Map<string, string>();
let imports: MessagePort | undefined;

function digestIn(file: string): string {
  try {
    return digestOf([readFileSync(file, "latin1")]).slice(0, 12);
  } catch {
    return "";
  }
}

export function noteLoaded(files: string[]): void {
  for (const file of files) {
    if (!loaded.has(file) && !file.startsWith(OURS) && !file.includes(`${sep}node_modules${sep}`))
      loaded.set(file, digestIn(file));
  }
}

const noteImport = (url: string): void => noteLoaded(url.startsWith("file:") ? [fileURLToPath(url)] : []);

const HOOKS = `let port;
export const initialize = (given) => { port = given; };
export const load = (url, context, next) => { port.postMessage(url); return next(url, context); };`;

type Load = (url: string, context: object, next: (url: string, context: object) => object) => object;

/** Starts to record this thread's imports. */
export function watchImports(): void {
  const { registerHooks } = Module as { registerHooks?(hooks: { load: Load }): void };
  if (registerHooks) {
    registerHooks({
      load(url, context, next) {
        noteImport(url);
        return next(url, context);
      },
    });
    return;
  }
  const { port1, port2 } = new MessageChannel();
  imports = port1;
  Module.register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, { data: port2, transferList: [port2] });
}

/** Returns the files loaded so far, but for the plug-ins' own, which their keys cover. */
export function loadedSources(plugin: string, plugins: string[]): Sources | undefined {
  for (let url = imports && receiveMessageOnPort(imports); imports && url; url = receiveMessageOnPort(imports))
    noteImport(url.message);
  noteLoaded(Object.keys(createRequire(import.meta.url).cache));
  const helpers = [...loaded].filter(([file]) => !plugins.includes(file));
  if (helpers.length === 0) return undefined;
  return Object.fromEntries(helpers.map(([file, digest]) => [relative(dirname(plugin), file), digest]));
}

/** Gives the first of a result's sources that is no longer as it was. Each file is read once. */
export function sourceChecker(): (plugin: string, sources?: Sources) => string | undefined {
  const digests = new Map<string, string>();
  return (plugin, sources = {}) =>
    Object.keys(sources).find((name) => {
      const file = resolve(dirname(plugin), name);
      if (!digests.has(file)) digests.set(file, digestIn(file));
      return digests.get(file) !== sources[name];
    });
}
