// The least-squares fit of an instance's levels, told its true jumps. It is a yardstick, and no solver.

import { decibels, energy, nmse } from "../../base/vector.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { apply, applyAdjoint, type LinearMap } from "../../operators/operator.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { Task } from "../../runs/execute/task.ts";
import { findRegions, type Regions, regionSums } from "../../signals/images/regions.ts";
import { drawInstance, type Instance, usesOf } from "../../simulation/instance.ts";
import { asImage } from "../../solvers/solver.ts";

export interface Floor {
  nmseDb: number;
  /** |H x|^2 over the expected energy of the noise. */
  snrDb: number;
}

/** Conjugate gradients on the normal equations. Each region's indicator has unit length, which keeps them well conditioned. */
export function fitLevels(H: LinearMap, y: Float64Array, { labels, sizes }: Regions): Float64Array {
  const roots = sizes.map(Math.sqrt);
  const spread = (levels: Float64Array): Float64Array => Float64Array.from(labels, (k) => levels[k] / roots[k]);
  const gather = (x: Float64Array): Float64Array =>
    regionSums({ labels, sizes }, x).map((total, k) => total / roots[k]);
  let levels = roots.map(() => 0);
  let residual = y;
  let gradient = gather(applyAdjoint(H, residual));
  let direction = gradient;
  const enough = 1e-28 * energy(gradient);
  for (let step = 0; step < 20 + 4 * sizes.length && energy(gradient) > enough; step++) {
    const image = apply(H, spread(direction));
    const size = energy(gradient) / energy(image);
    levels = levels.map((level, k) => level + size * direction[k]);
    residual = residual.map((value, j) => value - size * image[j]);
    const next = gather(applyAdjoint(H, residual));
    const kept = energy(next) / energy(gradient);
    [gradient, direction] = [next, next.map((value, k) => value + kept * direction[k])];
  }
  return spread(levels);
}

/** Returns a signal that rises by one at each breakpoint. */
function staircase(n: number, breakpoints: number[]): Float64Array {
  const levels = new Float64Array(n);
  for (const [k, start] of breakpoints.entries()) levels.fill(k + 1, start, breakpoints[k + 1]);
  return levels;
}

export function fitOnTrueJumps(instance: Instance, registry?: Registry): Floor {
  const workspace = sharedWorkspace();
  return workspace.scope(() => {
    const problem = drawInstance(instance, workspace, registry);
    const { H, y, trueSignal: x, breakpoints, model } = problem;
    const flat = breakpoints ? staircase(x.length, breakpoints) : x;
    return {
      nmseDb: decibels(Math.max(nmse(fitLevels(H, y, findRegions(flat, asImage(problem))), x), 1e-40)),
      snrDb: decibels(energy(apply(H, x)) / (H.rows * model.noiseVariance)),
    };
  });
}

export function floorTask(instance: Instance): Task<Instance, Floor> {
  return {
    module: import.meta.url,
    work: fitOnTrueJumps,
    journalAs: "fitOnTrueJumps",
    input: instance,
    uses: usesOf(instance),
  };
}
