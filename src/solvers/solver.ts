import { z } from "zod";
import { InputError } from "../base/errors.ts";
import type { SeriesStyle } from "../base/series-style.ts";
import type { ImageShape, SignalShape } from "../base/shape.ts";
import { energy } from "../base/vector.ts";
import type { Operator } from "../operators/operator.ts";

/** The parameters that a simulation drew its instance with. The "oracle" solvers default to them. */
export interface Model {
  q: number;
  sigma0: number;
  noiseVariance: number;
}

/** y = H x + noise. */
export interface Problem {
  H: Operator;
  y: Float64Array;
  /** The shape of x, if it has more than one dimension. */
  shape?: SignalShape;
  model?: Partial<Model>;
  /** For a solver that draws numbers of its own. */
  seed?: number;
  /** For the solvers that take gains: the unknown is g x, entry by entry, and it is x that is piecewise constant. */
  gains?: Float64Array;
  /** Withheld from every solver that is not given the option `tuneOnTrueSignal`. */
  trueSignal?: Float64Array;
}

/**
 * converged: the estimate stopped changing. capped: out of iterations. diverged: it blew up.
 * stalled: it stopped improving. target: the observer had seen enough. timed out: its trial ran out of time.
 */
export type Status = "converged" | "capped" | "diverged" | "stalled" | "target" | "timed out";

/** What a Bayesian solver believes about x after its last step. */
export interface Belief {
  mean: Float64Array;
  variance: Float64Array;
  jumpProbability: Float64Array;
  q: number;
  sigma0: number;
  noiseVariance: number;
  /** The variance of the noise on the denoiser's input. */
  theta: number;
  /** The degrees of freedom of the fit, sum(gamma) / theta. */
  freedom: number;
  /** The values that x takes, if it was found to have only a few. */
  levels?: number[];
}

export interface Solver {
  /** An array of the matrix's workspace, updated in place. It starts at zero. */
  readonly estimate: Float64Array;
  /** One iteration. It returns a status only to end the run. */
  step(): Status | undefined;
  /** While it is true, an estimate that stands still does not end the run. */
  readonly searching?: boolean;
  /** Whether it tends to end in a limit cycle, and an estimate that recurs will go on recurring. */
  readonly mayCycle?: boolean;
  belief?(): Belief;
  /** For a solver that keeps its own clock: the seconds of all its steps. */
  readonly seconds?: number;
  /** Whether the last step found that its loop had already ended. */
  readonly exhausted?: boolean;
  /** Hears that there will be no more steps. */
  end?(): void;
}

/** A rough model of a solver's time on a 2.8 GHz core, for --dry-run. */
export interface Cost {
  /** For each entry of x in each iteration, besides the products with H. */
  nanoseconds: number;
  /** The iterations of a typical success, and of a typical failure. */
  success: number;
  failure: number;
  /** The pairs of products with H in an iteration; one by default. */
  products?: number;
  /** Whether it factorises a dense H first. */
  factorises?: boolean;
  /** The share of a failure's iterations that are run when its limit cycle is skipped; all by default. */
  outsideCycle?: number;
}

/** The cost of a plain AMP or gradient iteration. */
export const usualCost = (isImage: boolean): Cost =>
  isImage ? { nanoseconds: 10, success: 600, failure: 2000 } : { nanoseconds: 25, success: 100, failure: 1500 };

/**
 * A rule by which `earlyStop` ends a trial. No one rule is safe for all solvers: `npm run bench -- shortcuts` counts the
 * outcomes that one changes.
 */
export interface StopRule {
  /** The options with which it was measured. It applies to no others. */
  options: Record<string, unknown>;
  /** Success is sure this many dB under the target. */
  margin: number;
  /**
   * From iteration `from`, take the range of the error over the last `window` of the run. The outcome is sure if the error
   * would keep `grace` dB clear of the target up to the cap, were it to move `speedMargin` times as fast as across that range.
   */
  steady?: { from: number; window: number; speedMargin: number; grace: number };
}

/** A solver with certain options, which configs, figures and the paper's tables all know by a label of its own. */
export interface NamedForm {
  label: string;
  options: Record<string, unknown>;
  style: SeriesStyle;
}

/** What state evolution follows of a solver. It leaves out any damping, which moves no fixed point. */
export interface StateEvolution {
  /** AMP, vector AMP, or none: a minimiser is described by the fixed point of the AMP that finds it. */
  iteration: "amp" | "vector" | "minimiser";
  denoiser: { kind: "chain"; components?: number } | { kind: "tv"; tau?: number };
}

export interface SolverDefinition<Schema extends z.ZodObject = z.ZodObject> {
  summary: string;
  fromPaper: boolean;
  /** The numbers of dimensions that x may have. */
  dimensions: readonly number[];
  /** How figures draw it. A plug-in has none, and gets a spare one. */
  style?: SeriesStyle;
  cost(isImage: boolean, options: Record<string, unknown>): Cost;
  /** Returns its state evolution with the options that a config states, or why it has none. */
  stateEvolution?(options: Partial<z.output<Schema>>): StateEvolution | string;
  stopRules?: readonly StopRule[];
  forms?: readonly NamedForm[];
  /** Whether an image is run on it when no solver is named. */
  isImageDefault?: boolean;
  /** Whether, on an image, it needs a matrix that mixes the pixels at random. */
  needsMixing?: boolean;
  /** Whether it factorises H or reads its entries, which a lazy matrix does not have. */
  needsEntries?: boolean;
  /** A convex solver may be slow but is never stuck, so `patience` does not apply to it. */
  convex?: boolean;
  /** A sampler decides for itself when it is done, so neither `tolerance` nor `patience` applies to it. */
  sampler?: boolean;
  /** Whether its error, once it has stood still, stays so. Only then does `nmse` or `runtime` end its trials early. */
  isSteady?: boolean;
  /** Whether its estimate may stand still for a few steps and then go on, as that of a solver which we do not know may. */
  mayPause?: boolean;
  /** Raise it when the solver's results change. It is part of each trial's key, so stored trials are then run again. */
  revision?: number;
  /** For a solver from outside the package: a digest of its code. */
  digest?: string;
  /** Whether it reads `gains`. */
  takesGains?: boolean;
  options: Schema;
  /** For each option that leaves others with no effect, those others. */
  overrides?: Record<string, readonly string[]>;
  /** The options that have no effect on a signal of one dimension. */
  imageOptions?: readonly string[];
  /** Memory beyond a few vectors. Throws for a size that the solver cannot take. */
  bytes?(shape: Pick<Operator, "rows" | "cols" | "orthogonalRows">): number;
  /** Starts a solver's own process, off the clock, for a trial of so many seconds. `abandon` ends it, when a trial is cut off. */
  prepare?(timeout?: number): void;
  abandon?(): void;
  start(problem: Problem, options: z.output<Schema>): Solver;
}

export function defineSolver<Schema extends z.ZodObject>(
  definition: SolverDefinition<Schema> & { style: SeriesStyle },
): SolverDefinition<Schema> {
  return definition;
}

/** The sides of x, if it is an image. */
export const imageIn = ({ shape }: Problem): ImageShape | undefined =>
  shape?.length === 2 ? [shape[0], shape[1]] : undefined;

/** Returns the sides of x, with a signal as an image of one row. */
export const asImage = (problem: Problem): ImageShape => imageIn(problem) ?? [1, problem.H.cols];

export const damping = z.number().positive().max(1);

export const modelOptions = {
  q: z.number().positive().lt(1).optional().describe("jump probability; by default the true one"),
  sigma0: z.number().positive().optional().describe("standard deviation of a jump; by default the true one"),
  noiseVariance: z.number().nonnegative().optional().describe("Delta; by default the true one"),
};

/** A model parameter from the solver's options, or else from the simulation. */
export function modelValue(key: keyof Model, options: Partial<Model>, { model }: Problem): number {
  const value = options[key] ?? model?.[key];
  if (value === undefined)
    throw new InputError(`this solver needs the option ${key}, which only a simulation can supply`);
  return value;
}

/** |y|^2 / |H|_F^2, which estimates the mean square of x. */
export function signalPower({ H, y }: Problem): number {
  return energy(y) / H.frobeniusSquared;
}

/** The least denoiser noise, relative to the signal's power: below it there is only rounding error. */
export const LEAST_THETA = 1e-30;
