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
export type SignalSpec = JumpLaw & { type: SignalType } & {
  [Key in keyof SignalOptions]?: z.output<SignalOptions[Key]>;
};

/**
 * Draws a piecewise-constant signal that is never constant.
 *
 * @param n - Its length.
 * @param q - The share of its entries at which it jumps.
 * @param random - The stream to draw from.
 * @param spec - The law of its jumps; by default Gaussian, with a deviation of 1.
 * @returns The signal `x`, and its `breakpoints`.
 * @example
 * ```js
 * const { x, breakpoints } = drawSignal(1000, 0.02, randomStream(1), { type: "bernoulli" });
 * ```
 */
export function drawSignal(n: number, q: number, random: Random, spec: Partial<SignalSpec> = {}): Signal {
  const { type = "gaussian", sigma0 = 1, jumps = "binomial", ...options } = spec;
  return lookUp(signals, type, "signal").draw(n, q, random, { ...options, sigma0, jumps });
}
