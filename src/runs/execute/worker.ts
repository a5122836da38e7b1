// A task that needs a plug-in or a matrix file enters its worker here.

import { extname } from "node:path";
import { setEnvironmentData } from "node:worker_threads";
import { InputError } from "../../base/errors.ts";
import { isFileSignal, loadSignal } from "../../plugins/file-signal.ts";
import { CHILD_CHANNEL } from "../../plugins/foreign/child-processes.ts";
import { LANGUAGES } from "../../plugins/foreign/languages.ts";
import { type Descriptions, loadPlugins } from "../../plugins/load.ts";
import { divertPrinting } from "../../plugins/printing.ts";
import {
  type Dependencies,
  dependenciesOf,
  pluginsBehind,
  type Registry,
  registryWith,
  type Uses,
} from "../../plugins/registry.ts";
import { loadedSources, watchImports } from "../../plugins/sources.ts";
import { canonical } from "./task.ts";

export interface WorkerRequest {
  module: string;
  name: string;
  input: unknown;
  dependencies: Dependencies;
  /** Every plug-in's file is a key. */
  plugins: Descriptions;
  /** The channel on which processes are announced. */
  childChannel: string;
}

export const WORKER_ENTRY = { module: import.meta.url, name: "runWithDependencies" };

/** A worker serves one run, so its plug-ins are loaded once. */
let loaded: Promise<Registry> | undefined;

export async function runWithDependencies({
  module,
  name,
  input,
  dependencies,
  plugins,
  childChannel,
}: WorkerRequest): Promise<unknown> {
  const files = Object.keys(plugins);
  if (!loaded) {
    setEnvironmentData(CHILD_CHANNEL, childChannel);
    divertPrinting();
    loaded = import(module).then(() => {
      if (files.some((file) => !LANGUAGES[extname(file)])) watchImports();
      return loadPlugins(files, plugins).then(registryWith);
    });
  }
  const [registry, exported] = await Promise.all([loaded, import(module)]);
  const uses: Uses = Object.fromEntries(Object.entries(dependencies).map(([kind, [spec]]) => [kind, spec]));
  if (isFileSignal(uses.signal)) await loadSignal(uses.signal);
  // A result of the new code must not be stored as the old code's.
  if (canonical(dependenciesOf(uses, registry)) !== canonical(dependencies))
    throw new InputError(
      `${[...files, dependencies.matrix?.[0].path ?? [], dependencies.signal?.[0].path ?? []].flat().join(" or ")} was changed during the run; run the command again`,
    );
  const result = exported[name](input, registry);
  const [owner] = pluginsBehind(dependencies, registry.plugins);
  const sources = owner && loadedSources(owner.file, files);
  return sources ? { ...result, sources } : result;
}
