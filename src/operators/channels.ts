// What an instrument may do to H x + noise before it is read. The deviation of y is its root mean square.

import { z } from "zod";
import { drawSubset, indices, type Random } from "../base/random.ts";
import { clamp, rootMeanSquare } from "../base/vector.ts";

export interface ChannelDefinition<Schema extends z.ZodObject = z.ZodObject> {
  summary: string;
  options: Schema;
  /** For a channel from outside the package: a digest of its code. */
  digest?: string;
  /** Returns the readings, and leaves y as it is. */
  apply(y: Float64Array, options: z.output<Schema>, random: Random): Float64Array;
}

const defineChannel = <Schema extends z.ZodObject>(definition: ChannelDefinition<Schema>): ChannelDefinition<Schema> =>
  definition;

/** The deviations of y that the quantiser spans on each side of zero. */
const FULL_SCALE = 4;

const quantise = defineChannel({
  summary: "rounds y to equally spaced levels, which span 4 of its deviations on each side of zero",
  options: z.strictObject({ bits: z.int().min(1).max(32).default(8).describe("there are 2^bits levels") }),
  apply(y, { bits }) {
    const half = 2 ** (bits - 1);
    const step = (FULL_SCALE * rootMeanSquare(y)) / half;
    return y.map((value) => step * (clamp(Math.floor(value / step) || 0, -half, half - 1) + 0.5));
  },
});

const outliers = defineChannel({
  summary: "adds an error of one size and a random sign to a share of the measurements",
  options: z.strictObject({
    share: z.number().min(0).max(1).default(0.02).describe("the share of the measurements that are wrong"),
    size: z.number().min(0).max(1e6).default(1).describe("the size of each error, in deviations of y"),
  }),
  apply(y, { share, size }, random) {
    // The count is rounded at random, so that its mean is right. A larger share keeps the outliers of a smaller one.
    const count = Math.floor(share * y.length + random.uniform());
    const signs = y.map(() => random.sign());
    const error = size * rootMeanSquare(y);
    const readings = y.slice();
    for (const j of drawSubset(indices(y.length), count, random)) readings[j] += signs[j] * error;
    return readings;
  },
});

const builtIn = { quantise, outliers };
export type BuiltInChannels = typeof builtIn;
export const channels: Readonly<Record<string, ChannelDefinition>> = builtIn;

/** A channel's name and its options. */
export interface ChannelSpec {
  type: string;
  [option: string]: unknown;
}
