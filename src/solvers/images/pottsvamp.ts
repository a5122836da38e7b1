// Vector AMP with the Potts denoiser, for images whose edges follow pixels. Not from the paper.
// With the rows of H made orthonormal as A, delta = M/N, and an estimate r whose error has the variance v:
//   e = y - A r;   s = |e|^2 / M;   rho = r + A'e / delta;   theta = max(s / delta - min(v, s), 0.01 s)
//   (mu, alpha) = denoise(rho, theta);   r <- (mu - alpha rho) / (1 - alpha), damped;   v = theta alpha / (1 - alpha)
import { z } from "zod";
import { randomStream } from "../../base/random.ts";
import { variation } from "../../base/vector.ts";
import { PottsDenoiser } from "../../denoisers/potts.ts";
import { POTTS_BYTES_PER_PIXEL } from "../../kernels/potts.ts";
import { Ridge, ridgeBytes } from "../../operators/ridge.ts";
import { asImage, damping, defineSolver } from "../solver.ts";

/** The weight of a new label, while the noise is no smaller than the image's variation. */
const NOVELTY = 0.02;
/** An iteration is idle unless theta falls under this share of its best. */
const PROGRESS = 0.97;
/** The idle iterations after which the estimate is a mean, which takes out the sampler's own noise. After twice as many, it ends. */
const AVERAGED = 10;
/** The misfit that counts as an exact fit, as a share of that at the start. */
const EXACT = 1e-14;
/** A ridge that keeps dependent rows from dividing by zero, as a share of a mean eigenvalue of H H'. */
const RIDGE = 1e-9;

export const pottsvamp = defineSolver({
  summary: "for images whose edges follow pixels: vector AMP with a sampled Potts prior",
  fromPaper: false,
  dimensions: [2],
  style: { colour: "#d55e00", marker: "star" },
  needsEntries: true,
  cost: () => ({ nanoseconds: 1200, success: 30, failure: 130 }),
  needsMixing: true,
  sampler: true,
  options: z.strictObject({ beta: damping.default(0.6).describe("damping") }),
  bytes: (shape) =>
    POTTS_BYTES_PER_PIXEL * shape.cols + (shape.orthogonalRows ? 0 : ridgeBytes(shape, "pottsvamp", "dct")),
  start(problem, { beta }) {
    const { H, y, seed = 0 } = problem;
    const { workspace, rows, cols } = H;
    const delta = Math.min(rows / cols, 1);
    const ridge = new Ridge(H);
    const denoiser = new PottsDenoiser(workspace, asImage(problem), randomStream(seed, { stream: "potts" }));
    const { mean: mu } = denoiser;
    const [estimate, r, rho] = [0, 1, 2].map(() => workspace.doubles(cols));
    const e = workspace.doubles(rows);
    let v = Infinity;
    let best = Infinity;
    let idle = 0;
    let first = 0;
    return {
      estimate,
      step() {
        H.forward(r, e);
        for (let j = 0; j < rows; j++) e[j] = y[j] - e[j];
        ridge.load(e);
        const s = ridge.solve((RIDGE * H.frobeniusSquared) / rows, rho).quadratic / rows;
        first ||= s;
        if (s <= EXACT * first) return "converged";
        workspace.addScaled(r, 1 / delta, rho, rho);
        const theta = Math.max(s / delta - Math.min(v, s), 0.01 * s);
        const lambda = NOVELTY / Math.max(1, Math.sqrt(variation(mu) / cols / theta) / 2);
        const alpha = Math.min(denoiser.denoise(rho, theta, lambda), 0.95);
        for (let i = 0; i < cols; i++) r[i] += beta * ((mu[i] - alpha * rho[i]) / (1 - alpha) - r[i]);
        v = (theta * alpha) / (1 - alpha);

        [best, idle] = theta < PROGRESS * best ? [theta, 0] : [best, idle + 1];
        const share = 1 / Math.max(idle - AVERAGED, 1);
        for (let i = 0; i < cols; i++) estimate[i] += share * (mu[i] - estimate[i]);
        return idle < 2 * AVERAGED ? undefined : "stalled";
      },
    };
  },
});
