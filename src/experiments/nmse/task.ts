// The least-squares fit of an instance's levels, told its true jumps. It is a yardstick, and no solver.
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { decibels, energy, nmse, sum } from "../../numerics/vector.ts";
import { apply, applyAdjoint, type LinearMap } from "../../operators/operator.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { Task } from "../../runner/task.ts";
import { drawInstance, type Instance } from "../../trials/instance.ts";

export interface Floor {
  nmseDb: number;
  /** |H x|^2 over the expected energy of the noise. */
  snrDb: number;
}

/** Conjugate gradients on the normal equations. Each segment's indicator has unit length, which keeps them well conditioned. */
export function fitLevels(H: LinearMap, y: Float64Array, starts: number[]): Float64Array {
  const ends = [...starts.slice(1), H.cols];
  const roots = Float64Array.from(starts, (start, k) => Math.sqrt(ends[k] - start));
  const spread = (levels: Float64Array): Float64Array => {
    const x = new Float64Array(H.cols);
    for (const [k, start] of starts.entries()) x.fill(levels[k] / roots[k], start, ends[k]);
    return x;
  };
  const gather = (x: Float64Array): Float64Array => roots.map((root, k) => sum(x.subarray(starts[k], ends[k])) / root);
  let [levels, residual] = [roots.map(() => 0), y];
  let gradient = gather(applyAdjoint(H, residual));
  let direction = gradient;
  const enough = 1e-28 * energy(gradient);
  for (let step = 0; step < 20 + 4 * starts.length && energy(gradient) > enough; step++) {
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

export function fitOnTrueJumps(instance: Instance, registry?: Registry): Floor {
  const workspace = sharedWorkspace();
  return workspace.scope(() => {
    const { H, y, trueSignal: x } = drawInstance(instance, workspace, registry);
    const starts = [...x.keys()].filter((i) => i === 0 || x[i] !== x[i - 1]);
    return {
      nmseDb: decibels(Math.max(nmse(fitLevels(H, y, starts), x), 1e-40)),
      snrDb: decibels(energy(apply(H, x)) / (H.rows * instance.noiseVariance)),
    };
  });
}

export function floorTask(instance: Instance): Task<Instance, Floor> {
  return {
    module: import.meta.url,
    work: fitOnTrueJumps,
    journalAs: "fitOnTrueJumps",
    input: instance,
    uses: { matrix: instance.matrix, signal: instance.signal },
  };
}
