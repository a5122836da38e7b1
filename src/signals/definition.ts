import type { z } from "zod";
import type { Random } from "../base/random.ts";
import type { SignalShape } from "../base/shape.ts";

export interface Signal {
  x: Float64Array;
  /** Each i with x[i] different from x[i-1]. */
  breakpoints: number[];
  shape?: SignalShape;
}

/** What every simulated signal is told. */
export interface JumpLaw {
  sigma0: number;
  /** `binomial`: each increment is a jump with probability q. `exact`: round(q N) of the differences are. */
  jumps: "binomial" | "exact";
}

export interface SignalDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** Its own keys. They are optional and have no defaults, since those would enter the journal's keys. */
  options: Schema;
  /** Whether its jumps are independent and of finite variance, as state evolution needs. */
  finiteWalk?: boolean;
  /** For a signal from outside the package: a digest of its code. */
  digest?: string;
  /** What captions call it. */
  describe(options: z.output<Schema>): string;
  draw(n: number, q: number, random: Random, options: JumpLaw & z.output<Schema>): Signal;
}

export function defineSignal<Schema extends z.ZodObject>(
  definition: SignalDefinition<Schema>,
): SignalDefinition<Schema> {
  return definition;
}
