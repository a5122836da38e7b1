// A task that needs a plug-in or a matrix file enters its worker here.
import { InputError } from "../errors.ts";
import { type Outside, outsideOf, withPlugins } from "../plugins/active.ts";
import { loadPlugins, type Plugin } from "../plugins/load.ts";
import { canonical } from "./task.ts";

export interface Errand {
  module: string;
  name: string;
  input: unknown;
  outside: Outside;
  files: string[];
}

/** A worker serves one run, so its plug-ins are loaded once. */
let loaded: Promise<Plugin[]> | undefined;

export async function runOutside({ module, name, input, outside, files }: Errand): Promise<unknown> {
  loaded ??= loadPlugins(files);
  const [plugins, exported] = await Promise.all([loaded, import(module)]);
  return withPlugins(plugins, () => {
    // A result of the new code must not be stored as the old code's.
    if (canonical(outsideOf(outside.solver?.[0], outside.matrix?.[0])) !== canonical(outside))
      throw new InputError(
        `${[...files, outside.matrix?.[0].path ?? []].flat().join(" or ")} was changed during the run; run the command again`,
      );
    return exported[name](input);
  });
}
