// A task that needs a plug-in or a matrix file enters its worker here.

import { extname } from "node:path";
import { setEnvironmentData } from "node:worker_threads";
import { InputError } from "../../base/errors.ts";
import { loadSignal } from "../../plugins/file-signal.ts";
import { LANGUAGES } from "../../plugins/foreign/languages.ts";
import { ROLL } from "../../plugins/foreign/roll.ts";
import { type Descriptions, loadPlugins } from "../../plugins/load.ts";
import { divertPrinting } from "../../plugins/printing.ts";
import { type Outside, outsideOf, ownerOf, type Registry, registryWith } from "../../plugins/registry.ts";
import { loadedSources, watchImports } from "../../plugins/sources.ts";
import { canonical } from "./task.ts";

export interface Errand {
  module: string;
  name: string;
  input: unknown;
  outside: Outside;
  /** Every plug-in's file is a key. */
  plugins: Descriptions;
  /** The channel on which processes are announced. */
  roll: string;
}

export const ENTRANCE = { module: import.meta.url, name: "runOutside" };

/** A worker serves one run, so its plug-ins are loaded once. */
let loaded: Promise<Registry> | undefined;

export async function runOutside({ module, name, input, outside, plugins, roll }: Errand): Promise<unknown> {
  const files = Object.keys(plugins);
  if (!loaded) {
    setEnvironmentData(ROLL, roll);
    divertPrinting();
    loaded = import(module).then(() => {
      if (files.some((file) => !LANGUAGES[extname(file)])) watchImports();
      return loadPlugins(files, plugins).then(registryWith);
    });
  }
  const [registry, exported] = await Promise.all([loaded, import(module)]);
  const uses = { solver: outside.solver?.[0], matrix: outside.matrix?.[0], signal: outside.signal?.[0] };
  if (uses.signal) await loadSignal(uses.signal);
  // A result of the new code must not be stored as the old code's.
  if (canonical(outsideOf(uses, registry)) !== canonical(outside))
    throw new InputError(
      `${[...files, outside.matrix?.[0].path ?? [], outside.signal?.[0].path ?? []].flat().join(" or ")} was changed during the run; run the command again`,
    );
  const result = exported[name](input, registry);
  const owner = ownerOf(outside, registry.plugins);
  const sources = owner && loadedSources(owner.file, files);
  return sources ? { ...result, sources } : result;
}
