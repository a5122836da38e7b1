// Isotropic total variation with x >= 0, at the weight that is best against the true image. It shares no solver with `steertv`.
import { energy, variation } from "../dist/base/vector.js";
import { Grid } from "../dist/kernels/grid.js";
import { Workspace } from "../dist/kernels/workspace.js";
import { backProject, measure } from "../dist/operators/images/image-map.js";
import { projector } from "../dist/operators/images/projector.js";

const STEPS = 250;

/** Returns the least error of min |A x - y|^2 / 2 + lambda TV(x), as a share of the variance, by the method of Chambolle and Pock. */
export function tunedTvError({ shape, scan, y: rays, unit }, truth) {
  const [n] = shape;
  const A = projector(new Grid(new Workspace(), shape), scan);
  const norm = Math.sqrt(energy(measure(A, new Float64Array(n * n).fill(1 / n)))) * 1.1;
  const size = Math.sqrt(energy(truth) / truth.length);
  // In these units the image is of unit size, and A / norm has the norm of the differences.
  const scale = Math.sqrt(8) / norm;
  const y = rays.map((value) => (scale * A.gain * value) / unit / size);
  let [x, ahead, down, across] = [0, 1, 2, 3].map(() => new Float64Array(n * n));
  let dual = new Float64Array(y.length);

  function errorAt(lambda, steps) {
    const primalStep = Math.min(0.04 / Math.sqrt(lambda), 10);
    const dualStep = 1 / (16 * primalStep);
    for (let step = 0; step < steps; step++) {
      dual = measure(A, ahead).map((value, j) => (dual[j] + dualStep * (scale * value - y[j])) / (1 + dualStep));
      const pull = backProject(A, dual).map((value) => scale * value);
      for (let k = 0; k < n * n; k++) {
        const a = k < n * n - n ? down[k] + dualStep * (ahead[k + n] - ahead[k]) : 0;
        const b = k % n < n - 1 ? across[k] + dualStep * (ahead[k + 1] - ahead[k]) : 0;
        const shrink = Math.max(1, Math.sqrt(a * a + b * b) / lambda);
        down[k] = a / shrink;
        across[k] = b / shrink;
        pull[k] += (down[k - n] ?? 0) - down[k] + (k % n ? across[k - 1] : 0) - across[k];
      }
      const next = x.map((value, k) => Math.max(value - primalStep * pull[k], 0));
      ahead = next.map((value, k) => 2 * value - x[k]);
      x = next;
    }
    return energy(x.map((value, k) => size * value - truth[k])) / variation(truth);
  }

  let best = errorAt(0.1, 2 * STEPS);
  for (let lambda = 0.05, worse = 0; lambda > 1e-6 && worse < 2; lambda /= 2) {
    const error = errorAt(lambda, STEPS);
    worse = error < best ? 0 : worse + 1;
    best = Math.min(best, error);
  }
  return best;
}
