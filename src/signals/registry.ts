import type { z } from "zod";
import type { Random } from "../base/random.ts";
import { lookUp } from "../base/validation.ts";
import type { JumpLaw, Signal, SignalDefinition } from "./definition.ts";
import { levels } from "./levels.ts";
import { bernoulli, cauchy, gaussian, laplace } from "./walks.ts";

const builtIn = { gaussian, bernoulli, laplace, cauchy, levels };
export type SignalType = keyof typeof builtIn;
export const signals: Readonly<Record<SignalType, SignalDefinition>> = builtIn;

type Shapes = (typeof builtIn)[SignalType]["options"]["shape"];
/** The keys of all signals together. */
export type SignalOptions = { [Key in KeysOf<Shapes>]: Extract<Shapes, Record<Key, unknown>>[Key] };
type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** A signal's name and its options. */
export type SignalSpec = JumpLaw & {
  type: SignalType;
  /** The deviation of the entries from their flat levels, in units of sigma0. */
  texture?: number;
} & {
  [Key in keyof SignalOptions]?: z.output<SignalOptions[Key]>;
};

/**
 * Draws a signal that is piecewise constant, but for any `texture`, and is never constant.
 *
 * @param n - Its length.
 * @param q - The share of its entries at which it jumps.
 * @param random - The stream to draw from.
 * @param spec - The law of its jumps; by default Gaussian, with a deviation of 1.
 * @param known - The signals to look its type up in.
 * @returns The signal `x`, and its `breakpoints`.
 * @example
 * ```js
 * const { x, breakpoints } = drawSignal(1000, 0.02, randomStream(1), { type: "bernoulli" });
 * ```
 */
export function drawSignal(
  n: number,
  q: number,
  random: Random,
  spec: Partial<SignalSpec> = {},
  known: Readonly<Record<string, SignalDefinition>> = signals,
): Signal {
  const { type = "gaussian", sigma0 = 1, jumps = "binomial", texture, ...options } = spec;
  const flat = lookUp(known, type, "signal").draw(n, q, random, { ...options, sigma0, jumps });
  // The texture is drawn last, so that every size of it lies on the same levels.
  return texture ? { ...flat, x: flat.x.map((level) => level + texture * sigma0 * random.normal()) } : flat;
}
