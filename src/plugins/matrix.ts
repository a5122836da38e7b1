// A plug-in's matrix as a registered family.

import { randomStream } from "../base/random.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import type { MatrixDefinition } from "../operators/definition.ts";
import { realSource } from "../recover/signal/problem-input.ts";
import { guarded, optionsOf, type PluginOrigin } from "./guard.ts";
import { scaledOperator, unsuitedToAmp } from "./scaled.ts";
import type { PluginMatrix, PluginOptions } from "./types.ts";

/** Larger matrices take too long to draw and probe just for a warning. */
const MOST_PROBED = 2 ** 22;

export function registeredMatrix(plugin: PluginMatrix, origin: PluginOrigin): MatrixDefinition {
  if (typeof plugin?.create !== "function") throw new Error("it needs a function create");
  const create: MatrixDefinition["create"] = ({ rows, cols, image }, options, random, workspace) =>
    guarded(origin, () => {
      const source = realSource(
        plugin.create({ rows, cols, ...(image && { image: [...image] }) }, options as PluginOptions, random),
        cols,
      );
      if (source.kernel?.edge === "open") throw new Error("a simulated x has no open ends");
      if (source.rows !== rows || source.cols !== cols)
        throw new Error(`it made a ${source.rows} x ${source.cols} matrix, where ${rows} x ${cols} was asked for`);
      const H = scaledOperator(source, workspace);
      if (H.row) return H;
      const [forward, adjoint] = [H.forward, H.adjoint].map(
        (product) => (input: Float64Array, out: Float64Array) => guarded(origin, () => product(input, out)),
      );
      return { ...H, forward, adjoint };
    });
  return {
    summary: String(plugin.summary ?? `from ${origin.file}`),
    options: optionsOf(["type", "ramp"], plugin.defaults),
    digest: () => origin.digest,
    // What form it takes is unknown until it is drawn. A long one can only be sparse or a transform.
    bytes: ({ rows, cols }) => (rows * cols < 2 ** 27 ? 16 * rows * cols : 200 * cols),
    warning(shape, options) {
      if (shape.rows * shape.cols > MOST_PROBED) return undefined;
      const workspace = sharedWorkspace();
      return workspace.scope(() => unsuitedToAmp(create(shape, options, randomStream(0), workspace), origin.subject));
    },
    create,
  };
}
