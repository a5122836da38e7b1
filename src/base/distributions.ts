import type { Random } from "./random.ts";

const { log, sqrt } = Math;

/** Twice a gamma variate, by the method of Marsaglia and Tsang. */
export function chiSquared(freedom: number, random: Random): number {
  if (freedom < 2) return chiSquared(freedom + 2, random) * (1 - random.uniform()) ** (2 / freedom);
  const d = freedom / 2 - 1 / 3;
  for (;;) {
    const z = random.normal();
    const v = (1 + z / sqrt(9 * d)) ** 3;
    if (v > 0 && log(random.uniform()) < (z * z) / 2 + d - d * v + d * log(v)) return 2 * d * v;
  }
}

export function betaVariate(a: number, b: number, random: Random): number {
  const share = chiSquared(2 * a, random);
  return share / (share + chiSquared(2 * b, random));
}

/** The arrivals of a Poisson process, in time linear in the rate. */
export function poisson(rate: number, random: Random): number {
  let count = 0;
  const wait = (): number => -log(1 - random.uniform());
  for (let time = wait(); time < rate; time += wait()) count++;
  return count;
}
