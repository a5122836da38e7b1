// Running sums of sparse increments. The first two are the paper's Table II. A size has unit variance, but Cauchy's has a median of 1.
import { z } from "zod";
import type { Random } from "../base/random.ts";
import { defineSignal } from "./definition.ts";
import { drawSites } from "./sites.ts";

const walk = (law: string, size: (random: Random) => number, finiteWalk = true) =>
  defineSignal({
    options: z.strictObject({}),
    finiteWalk,
    describe: () => `${law} jumps`,
    draw(n, q, random, { sigma0, jumps }) {
      const sites = drawSites(n, q, random, jumps);
      const x = new Float64Array(n);
      for (const i of sites) x[i] = sigma0 * size(random);
      for (let i = 1; i < n; i++) x[i] += x[i - 1];
      return { x, breakpoints: sites.filter((i) => i > 0) };
    },
  });

export const gaussian = walk("Gaussian", (random) => random.normal());
export const bernoulli = walk("Bernoulli", (random) => random.sign());
export const laplace = walk("Laplace", (random) => (random.sign() * -Math.log(1 - random.uniform())) / Math.SQRT2);
export const cauchy = walk("Cauchy", (random) => Math.tan(Math.PI * (random.uniform() - 0.5)), false);
