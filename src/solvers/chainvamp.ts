// Vector AMP (Rangan, Schniter and Fletcher) with the chain denoiser, for matrices that break AMP. Not from the paper.
// From an estimate r2 with error variance v2, and t = Delta / v2:
//   e = y - H r2;   a = sum S^2 / (S^2 + t) / N;   rho = r2 + H'(H H' + t I)^-1 e / a;   theta = v2 (1-a) / a
//   (mu, gamma) = posterior(rho, theta);   alpha = <gamma> / theta;   r2 <- (mu - alpha rho) / (1-alpha), damped
import { z } from "zod";
import { minimise } from "../base/minimise.ts";
import { Ridge, ridgeBytes } from "../operators/ridge.ts";
import { chainBytes, chainOptions, LearningDenoiser, StallDetector } from "./chain.ts";
import { damping, defineSolver, LEAST_THETA, signalPower } from "./solver.ts";

export const chainvamp = defineSolver({
  summary: "vector AMP with the chain denoiser, for unnormalised, ill-conditioned and 0/1 matrices",
  fromPaper: false,
  dimensions: [1],
  style: { colour: "#882255", marker: "hourglass" },
  needsEntries: true,
  cost: () => ({ nanoseconds: 340, success: 25, failure: 170, factorises: true }),
  stateEvolution: ({ components }) => ({ iteration: "vector", denoiser: { kind: "chain", components } }),
  takesGains: true,
  options: z.strictObject({
    beta: damping.optional().describe("fixed damping; by default 0.7, and more when progress stalls"),
    ...chainOptions,
  }),
  bytes: (shape) => chainBytes(shape) + (shape.orthogonalRows ? 0 : ridgeBytes(shape)),
  start(problem, options) {
    const { H, y } = problem;
    const { workspace, rows, cols } = H;
    const rank = Math.min(rows, cols);
    const meanSquare = H.frobeniusSquared / rank;
    const power = signalPower(problem);
    const ridge = new Ridge(H);
    const denoiser = new LearningDenoiser(problem, options.components);
    const stall = new StallDetector(options.giveUp);
    const r2 = workspace.doubles(cols);
    const rho = workspace.doubles(cols);
    const e = workspace.doubles(rows);
    let expectedV2 = power / 2;
    let noiseVariance = 0;
    let beta = 0.7;

    // -2 ln likelihood of e ~ N(0, v2 (H H' + t I)) at its best v2. Where the singular values are too alike to tell
    // noise from error, the last term settles it: v2 should be near what the denoiser expects.
    const cost = (decades: number): number => {
      const { quadratic, logDeterminant } = ridge.fit(meanSquare * 10 ** decades);
      const v2 = quadratic / rows;
      return rows * Math.log(v2) + logDeterminant + 4 * Math.log(v2 / expectedV2) ** 2;
    };

    return {
      estimate: denoiser.mean,
      step() {
        H.forward(r2, e);
        for (let j = 0; j < rows; j++) e[j] = y[j] - e[j];
        ridge.load(e);
        const t = meanSquare * 10 ** minimise(cost, -11, 4, 1e-3).at;
        const { quadratic, shrinkage } = ridge.solve(t, rho);
        const v2 = quadratic / rows;
        const a = (rank - shrinkage) / cols;
        const theta = Math.max((v2 * (cols - rank + shrinkage)) / (rank - shrinkage), LEAST_THETA * power);
        noiseVariance = t * v2;
        workspace.addScaled(r2, 1 / a, rho, rho);

        const alpha = Math.min(denoiser.denoise(rho, theta) / cols, 0.95);
        const { mean } = denoiser;
        const blend = options.beta ?? beta;
        for (let i = 0; i < cols; i++) r2[i] += blend * ((mean[i] - alpha * rho[i]) / (1 - alpha) - r2[i]);
        expectedV2 = (blend * Math.sqrt((theta * alpha) / (1 - alpha)) + (1 - blend) * Math.sqrt(v2)) ** 2;

        const status = stall.record(theta);
        if (stall.idle > 0 && stall.idle % 3 === 0) beta = Math.max(0.7 * beta, Math.min(0.3, rank / cols));
        return status;
      },
      belief: () => denoiser.belief(noiseVariance),
    };
  },
});
