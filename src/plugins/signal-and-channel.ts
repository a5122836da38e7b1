// A plug-in's signal or channel as a registered one.

import { requireFinite } from "../base/validation.ts";
import type { ChannelDefinition } from "../operators/channels.ts";
import type { SignalDefinition } from "../signals/definition.ts";
import { drawSites } from "../signals/sites.ts";
import { guarded, optionsOf, type PluginOrigin } from "./guard.ts";
import type { PluginChannel, PluginOptions, PluginSignal } from "./types.ts";

function checked(values: ArrayLike<number>, name: string, length: number): Float64Array {
  requireFinite(values, name);
  if (values.length !== length) throw new Error(`its ${name} has ${values.length} entries, where it needs ${length}`);
  return Float64Array.from(values);
}

export function registeredSignal(plugin: PluginSignal, origin: PluginOrigin): SignalDefinition {
  if (typeof plugin?.create !== "function") throw new Error("it needs a function create");
  return {
    options: optionsOf(["type", "sigma0", "jumps", "texture", "shape"], plugin.defaults),
    digest: origin.digest,
    describe: () => origin.subject,
    draw: (n, q, random, { sigma0, jumps, ...options }) =>
      guarded(origin, () => {
        const given = drawSites(n, q, random, jumps).filter((i) => i > 0);
        const made = plugin.create({ n, sigma0, breakpoints: [...given] }, options as PluginOptions, random);
        const hasOwn = typeof made === "object" && made !== null && "x" in made;
        const x = checked(hasOwn ? made.x : made, "x", n);
        const breakpoints = hasOwn ? [...new Set(Array.from(made.breakpoints))].sort((a, b) => a - b) : given;
        if (breakpoints.length !== given.length)
          throw new Error(`it has ${breakpoints.length} breakpoints, where K/M asks for ${given.length}`);
        const idle = breakpoints.find((i) => !(i in x && i > 0 && x[i] !== x[i - 1]));
        if (idle !== undefined)
          throw new Error(`x does not jump at its breakpoint ${idle}; to jump elsewhere, return { x, breakpoints }`);
        return { x, breakpoints };
      }),
  };
}

export function registeredChannel(plugin: PluginChannel, origin: PluginOrigin): ChannelDefinition {
  if (typeof plugin?.apply !== "function") throw new Error("it needs a function apply");
  return {
    summary: String(plugin.summary ?? `from ${origin.file}`),
    options: optionsOf(["type"], plugin.defaults),
    digest: origin.digest,
    apply: (y, options, random) =>
      guarded(origin, () => checked(plugin.apply(y.slice(), options as PluginOptions, random), "y", y.length)),
  };
}
