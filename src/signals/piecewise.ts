import { drawSubset, indices, type Random } from "../numerics/random.ts";

/** The first two are the paper's Table II. All have unit variance but Cauchy's, whose median size is 1. */
export const jumpSizes = {
  gaussian: (random: Random): number => random.normal(),
  bernoulli: (random: Random): number => random.sign(),
  laplace: (random: Random): number => (random.sign() * -Math.log(1 - random.uniform())) / Math.SQRT2,
  cauchy: (random: Random): number => Math.tan(Math.PI * (random.uniform() - 0.5)),
};

export interface SignalSpec {
  /** With `levels`, each jump goes to any other of that many levels, which lie `sigma0` apart about zero. */
  type: keyof typeof jumpSizes | "levels";
  levels?: number;
  sigma0: number;
  /** `binomial`: each increment is a jump with probability q. `exact`: round(q N) of the differences are. */
  jumps: "binomial" | "exact";
}

export interface Signal {
  x: Float64Array;
  /** Each i with x[i] different from x[i-1]. */
  breakpoints: number[];
}

/** Binomial jump sites, given that the signal is not constant. */
function binomialSites(n: number, q: number, random: Random): number[] {
  const sites = random.uniform() < q ? [0] : [];
  // The first difference to jump is a truncated geometric: the same law as drawing again, in bounded time.
  const anyJump = -Math.expm1((n - 1) * Math.log1p(-q));
  const first = Math.min(n - 1, 1 + Math.floor(Math.log1p(-random.uniform() * anyJump) / Math.log1p(-q)));
  sites.push(first);
  for (let i = first + 1; i < n; i++) if (random.uniform() < q) sites.push(i);
  return sites;
}

function exactSites(n: number, q: number, random: Random): number[] {
  const count = Math.min(n - 1, Math.max(1, Math.round(q * n)));
  return Array.from(drawSubset(indices(n - 1), count, random).sort(), (i) => i + 1);
}

/** A piecewise-constant signal that is never constant: the running sum of sparse increments. */
export function drawSignal(n: number, q: number, random: Random, spec: Partial<SignalSpec> = {}): Signal {
  const { type = "gaussian", sigma0 = 1, jumps = "binomial", levels = 2 } = spec;
  const sites = (jumps === "exact" ? exactSites : binomialSites)(n, q, random);
  const x = new Float64Array(n);
  const breakpoints = sites.filter((i) => i > 0);
  if (type === "levels") {
    let level = Math.floor(levels * random.uniform());
    for (const [k, start] of [0, ...breakpoints].entries()) {
      x.fill(sigma0 * (level - (levels - 1) / 2), start, breakpoints[k]);
      level = (level + 1 + Math.floor((levels - 1) * random.uniform())) % levels;
    }
    return { x, breakpoints };
  }
  for (const i of sites) x[i] = sigma0 * jumpSizes[type](random);
  for (let i = 1; i < n; i++) x[i] += x[i - 1];
  return { x, breakpoints };
}
