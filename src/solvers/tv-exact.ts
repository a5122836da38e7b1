// Exact total variation: minimise |D x|_1 subject to |H x - y|^2 <= M Delta, which is H x = y without noise.
// Over-relaxed Douglas-Rachford splitting alternates the projection onto that set with the TV prox:
//   p = project(z);   x = prox(2 p - z, gamma);   z <- z + 1.6 (x - p)
// It converges for any gamma > 0. The projection is exact, so the conditioning of H does not slow it.

import { z } from "zod";
import { directProx } from "../denoisers/condat.ts";
import { DataProjection } from "../operators/projection.ts";
import { ridgeBytes } from "../operators/ridge.ts";
import { bestLevel, isTimeToRescale, typicalJump } from "./scales.ts";
import { defineSolver } from "./solver.ts";

const RELAXATION = 1.6;
/** gamma, as a share of the estimate's typical jump. A third of it, or three times as much, takes up to three times the iterations. */
const STEP = 0.3;
/** Every so many iterations, gamma is also changed by a factor if the gap x - p and the step of x are out of balance by that factor. */
const BALANCING = { every: 16, until: 1000, factor: 4 };
/** x may rest while z still moves. It does so if z's squared step is this many times that of x, and more than rounding. */
const RESTING = 1e4;
const ROUNDING = 1e-24;

export const tvExact = defineSolver({
  summary: "the least total variation that fits y, to within the noise if that is known",
  fromPaper: false,
  dimensions: [1],
  style: { colour: "#000000", marker: "triangle-down" },
  needsEntries: true,
  cost: () => ({ nanoseconds: 40, success: 300, failure: 2000, factorises: true }),
  stateEvolution: () => ({ iteration: "minimiser", denoiser: { kind: "tv" } }),
  convex: true,
  options: z.strictObject({}),
  bytes: (shape) => (shape.orthogonalRows ? 0 : ridgeBytes(shape, "tv-exact", "tv-cp")),
  start(problem) {
    const { H, y, model } = problem;
    const { workspace, rows, cols } = H;
    const data = new DataProjection(H, y, Math.sqrt(rows * (model?.noiseVariance ?? 0)));
    const prox = directProx(workspace);
    const [x, xOld, p, reflected] = Array.from({ length: 4 }, () => workspace.doubles(cols));
    const z = workspace.doubles(cols).fill(bestLevel(problem));
    let gamma = 0;
    let share = STEP;
    let iterations = 0;

    /** A smaller gamma closes the gap sooner, and a larger one moves x sooner (residual balancing). */
    const balance = (): void => {
      const gap = workspace.distance(x, p);
      const step = workspace.distance(x, xOld);
      if (gap > BALANCING.factor * step) share /= BALANCING.factor;
      else if (step > BALANCING.factor * gap) share *= BALANCING.factor;
    };

    /** (p - z) / gamma is the dual variable, which a new gamma must leave as it is. */
    const rescale = (): void => {
      const next = share * typicalJump(iterations === 0 ? p : x) || gamma;
      if (gamma > 0) for (let i = 0; i < cols; i++) z[i] = p[i] + (next / gamma) * (z[i] - p[i]);
      gamma = next;
    };

    return {
      estimate: x,
      get searching() {
        return workspace.distance(x, p) > RESTING * workspace.distance(x, xOld) + ROUNDING * workspace.dot(x, x);
      },
      step() {
        const isTimeToBalance = iterations > 0 && iterations % BALANCING.every === 0 && iterations < BALANCING.until;
        if (isTimeToBalance) balance();
        data.project(z, p);
        if (isTimeToBalance || isTimeToRescale(iterations)) rescale();
        iterations++;
        for (let i = 0; i < cols; i++) reflected[i] = 2 * p[i] - z[i];
        workspace.assign(x, xOld);
        prox.apply(reflected, gamma, x);
        for (let i = 0; i < cols; i++) z[i] += RELAXATION * (x[i] - p[i]);
        return undefined;
      },
    };
  },
});
