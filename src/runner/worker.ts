// A task that needs a plug-in or a matrix file enters its worker here.
import { extname } from "node:path";
import { setEnvironmentData } from "node:worker_threads";
import { InputError } from "../errors.ts";
import { type Outside, outsideOf, ownerOf, withPlugins } from "../plugins/active.ts";
import { LANGUAGES } from "../plugins/foreign/languages.ts";
import { ROLL } from "../plugins/foreign/roll.ts";
import { loadPlugins, type Plugin } from "../plugins/load.ts";
import { divertPrinting } from "../plugins/printing.ts";
import { loadedSources, watchImports } from "../plugins/sources.ts";
import { canonical } from "./task.ts";

export interface Errand {
  module: string;
  name: string;
  input: unknown;
  outside: Outside;
  files: string[];
  /** The channel on which processes are announced. */
  roll: string;
}

/** A worker serves one run, so its plug-ins are loaded once. */
let loaded: Promise<Plugin[]> | undefined;

export async function runOutside({ module, name, input, outside, files, roll }: Errand): Promise<unknown> {
  if (!loaded) {
    setEnvironmentData(ROLL, roll);
    divertPrinting();
    loaded = import(module).then(() => {
      if (files.some((file) => !LANGUAGES[extname(file)])) watchImports();
      return loadPlugins(files);
    });
  }
  const [plugins, exported] = await Promise.all([loaded, import(module)]);
  return withPlugins(plugins, () => {
    // A result of the new code must not be stored as the old code's.
    if (canonical(outsideOf(outside.solver?.[0], outside.matrix?.[0], outside.signal?.[0])) !== canonical(outside))
      throw new InputError(
        `${[...files, outside.matrix?.[0].path ?? [], outside.signal?.[0].path ?? []].flat().join(" or ")} was changed during the run; run the command again`,
      );
    const result = exported[name](input);
    const owner = ownerOf(outside);
    const sources = owner && loadedSources(owner.file, files);
    return sources ? { ...result, sources } : result;
  });
}
