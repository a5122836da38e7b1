// A plug-in's solver as a registered one. It is given copies, since the arrays of a workspace share their memory with the true signal.

import { createResidual, type Operator } from "../operators/operator.ts";
import { readRow } from "../operators/rows.ts";
import { type SolverDefinition, type Status, usualCost } from "../solvers/solver.ts";
import { guarded, optionsOf, type PluginOrigin } from "./guard.ts";
import type { PluginOperator, PluginOptions, PluginSolver } from "./types.ts";

const ENDINGS: unknown[] = ["converged", "stalled", "diverged"] satisfies Status[];

function sized(values: ArrayLike<number>, length: number, name: string): ArrayLike<number> {
  if (values?.length === length) return values;
  throw new Error(`${name} has ${values?.length ?? "no"} entries, where it needs ${length}`);
}

function exposed(H: Operator): PluginOperator {
  const { rows, cols, frobeniusSquared, workspace } = H;
  const product = (name: "forward" | "adjoint", from: number, to: number) => {
    const input = workspace.doubles(from);
    const output = workspace.doubles(to);
    return (values: ArrayLike<number>, out: Float64Array = new Float64Array(to)): Float64Array => {
      input.set(sized(values, from, `the input of H.${name}`));
      sized(out, to, `the output of H.${name}`);
      H[name](input, output);
      if (Array.isArray(out)) Object.assign(out, output);
      else out.set(output);
      return out;
    };
  };
  return {
    rows,
    cols,
    frobeniusSquared,
    forward: product("forward", cols, rows),
    adjoint: product("adjoint", rows, cols),
    row(j, out = new Float64Array(cols)) {
      if (H.isLazy) throw new Error("H is lazy, so it has no rows to read; use H.forward and H.adjoint");
      if (!(Number.isInteger(j) && j >= 0 && j < rows))
        throw new Error(`H has no row ${j}; they run from 0 to ${rows - 1}`);
      readRow(H, j, sized(out, cols, "the output of H.row") as Float64Array);
      return out;
    },
    residual(y) {
      const own = createResidual(H, sized(y, rows, "the y of H.residual"));
      const signal = workspace.doubles(cols);
      const r = new Float64Array(rows);
      const back = new Float64Array(cols);
      return {
        r,
        back,
        update(x, keep = 0, gain = 1) {
          signal.set(sized(x, cols, "the x of a residual's update"));
          own.update(signal, keep, gain);
          r.set(own.r);
          back.set(own.back);
        },
      };
    },
  };
}

export function registeredSolver(plugin: PluginSolver, origin: PluginOrigin): SolverDefinition {
  if (typeof plugin?.start !== "function") throw new Error("it needs a function start");
  return {
    summary: String(plugin.summary ?? `from ${origin.file}`),
    fromPaper: false,
    dimensions: [1, 2],
    convex: plugin.convex === true,
    cost: usualCost,
    mayPause: true,
    digest: origin.digest,
    // An option named tuneOnTrueSignal would be handed the true signal.
    options: optionsOf(["name", "tuneOnTrueSignal"], plugin.defaults),
    start: ({ H, y, model, seed = 0, shape }, options) =>
      guarded(origin, () => {
        const running = plugin.start(
          {
            H: exposed(H),
            y: Float64Array.from(y),
            model: model && { ...model },
            seed,
            ...(shape && { shape: [...shape] }),
          },
          options as PluginOptions,
        );
        if (typeof running?.step !== "function")
          throw new Error("its start must return { estimate, step }, and cannot be async");
        const estimate = H.workspace.doubles(H.cols);
        const advance = (): Status | undefined => {
          const ending = running.step();
          if (ending instanceof Promise) {
            ending.catch(() => {});
            throw new Error("its step cannot be async");
          }
          estimate.set(sized(running.estimate, H.cols, "its estimate"));
          return ENDINGS.includes(ending) ? (ending as Status) : undefined;
        };
        return { estimate, step: () => guarded(origin, advance) };
      }),
  };
}
