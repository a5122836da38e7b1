// A complex image with a smooth phase taken out has fewer edges.
import { separableProduct } from "../../kernels/separable.ts";
import { turnPhase } from "../../kernels/steer.ts";
import { gaussianFactor } from "../../operators/images/gaussian-blur.ts";
import type { ImageMap } from "../../operators/images/image-map.ts";

/** The deviation of the Gaussian that smooths the phase, in pixels. */
const SMOOTHING = 2;

/** A exp(i phi), where phi is the angle of the smoothed x |x| of a guide; and the way back from its image to A's. */
export function withPhaseOf(A: ImageMap, guide: Float64Array): { A: ImageMap; restore(x: Float64Array): Float64Array } {
  const { grid } = A;
  const { workspace, height, width, pixels } = grid;
  const phase = grid.load(guide.map((value, k) => value * Math.hypot(guide[k % pixels], guide[pixels + (k % pixels)])));
  const [cos, sin] = [0, 1].map((part) => grid.plane(phase, part));
  workspace.scope(() => {
    const [down, across] = [height, width].map((side) => gaussianFactor(side, side, SMOOTHING));
    const smooth = separableProduct(workspace, down, across);
    for (const part of [cos, sin]) smooth(part, part);
  });
  for (let i = 0; i < pixels; i++) {
    const phi = Math.atan2(sin[i], cos[i]);
    [cos[i], sin[i]] = [Math.cos(phi), Math.sin(phi)];
  }
  const turned = grid.planes(2);
  return {
    A: {
      ...A,
      forward(x, out) {
        turnPhase(grid, x, phase, 1, turned);
        A.forward(turned, out);
      },
      adjoint(r, out) {
        A.adjoint(r, out);
        turnPhase(grid, out, phase, -1, out);
      },
    },
    restore(x) {
      turnPhase(grid, grid.load(x, turned), phase, 1, turned);
      return grid.unload(turned);
    },
  };
}
