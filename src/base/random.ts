import { createHash } from "node:crypto";
import seedrandom from "seedrandom";

export interface Random {
  /** Uniform on [0, 1). */
  uniform(): number;
  normal(): number;
  /** +1 or -1. */
  sign(): number;
  /** 32 random bits. */
  word(): number;
}

/**
 * Starts a stream of random numbers. The arguments are hashed, so neighbouring streams are independent.
 *
 * @param seed - Any whole number.
 * @param coordinates - Names that tell apart the streams of one seed.
 * @returns A stream that is the same whenever the arguments are.
 * @example
 * ```js
 * const noise = randomStream(1, { trial: 3 }).normal();
 * ```
 */
export function randomStream(seed: number, coordinates: Record<string, unknown> = {}): Random {
  const named = Object.entries(coordinates).sort(([a], [b]) => (a < b ? -1 : 1));
  const alea = seedrandom.alea(
    createHash("sha256")
      .update(JSON.stringify([seed, named]))
      .digest("hex"),
  );
  const { sqrt, log, cos, PI } = Math;
  return {
    uniform: () => alea(),
    normal: () => sqrt(-2 * log(1 - alea.double())) * cos(2 * PI * alea()),
    sign: () => (alea() < 0.5 ? -1 : 1),
    word: () => alea.int32(),
  };
}

export function normals(length: number, random: Random): Float64Array {
  return new Float64Array(length).map(() => random.normal());
}

/** Moves a uniform random subset of `count` entries to the front of `pool`, and returns that part. */
export function drawSubset(pool: Int32Array, count: number, random: Random): Int32Array {
  for (let i = 0; i < count; i++) {
    const j = i + Math.floor(random.uniform() * (pool.length - i));
    const drawn = pool[j];
    pool[j] = pool[i];
    pool[i] = drawn;
  }
  return pool.subarray(0, count);
}

/** 0, 1, ..., n-1 */
export function indices(n: number): Int32Array {
  const all = new Int32Array(n);
  for (let i = 0; i < n; i++) all[i] = i;
  return all;
}
