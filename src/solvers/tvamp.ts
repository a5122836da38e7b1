// TVAMP (Donoho, Johnstone and Montanari): AMP whose denoiser is the TV prox.
//   x = prox(rho, tau |r| / sqrt(M));   b = (constant segments of x) / M

import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { interpolate } from "../base/statistics.ts";
import { directProx } from "../denoisers/condat.ts";
import { FlsaProx } from "../denoisers/flsa.ts";
import type { TvProx } from "../denoisers/tv-prox.ts";
import { countSegments } from "../kernels/prox.ts";
import { AmpChannel } from "./amp.ts";
import {
  damping,
  defineSolver,
  type Problem,
  type Solver,
  type SolverDefinition,
  type StateEvolution,
  signalPower,
} from "./solver.ts";

const RATES = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];
const MINIMAX_TAUS = [4.5, 2.9, 1.74, 1.24, 0.95, 0.75, 0.6, 0.47, 0.36, 0.23, 0.16];
const PAPER_LAMBDAS = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 10];
const PAPER_BETA = 0.5;

/** The minimax threshold for this M/N. Below the table it keeps the table's power law. */
export function minimaxTau(mOverN: number): number {
  return interpolate(RATES, MINIMAX_TAUS, mOverN) * Math.max(1, RATES[0] / mOverN) ** 0.6;
}

const options = z.strictObject({
  tau: z.number().positive().optional().describe("threshold over the noise level; by default minimax for M/N"),
  lambda: z.number().positive().optional().describe("a fixed threshold, in place of tau"),
  beta: damping.optional().describe("residual damping; 1, or 0.5 on toeplitz and in the paper's forms"),
  paperOnsager: z
    .boolean()
    .default(false)
    .describe("the Onsager term of the authors' scripts, which tuneOnTrueSignal implies"),
  tuneOnTrueSignal: z.boolean().default(false).describe("the paper's form: pick each threshold by its true error"),
});
type Options = z.output<typeof options>;

/** The authors' b, quirks included: it counts the jumps of the x before the prox, less 1 if M/N < 0.5. */
function laggingOnsager({ H: { workspace, rows, cols } }: Problem, x: Float64Array): number {
  return (countSegments(workspace, x) - 1) / rows - (rows / cols < 0.5 ? 1 : 0);
}

function startPlain(problem: Problem, { tau, lambda, beta, paperOnsager }: Options, prox: TvProx): Solver {
  const { workspace, rows, cols } = problem.H;
  const channel = new AmpChannel(problem);
  const x = workspace.doubles(cols);
  const multiple = tau ?? minimaxTau(rows / cols);
  return {
    estimate: x,
    step() {
      channel.advance(x, beta ?? (paperOnsager ? PAPER_BETA : (problem.H.damping ?? 1)));
      if (paperOnsager) channel.onsager = laggingOnsager(problem, x);
      prox.apply(channel.rho, lambda ?? multiple * Math.sqrt(channel.theta), x);
      prox.keepWarmStart?.();
      if (!paperOnsager) channel.onsager = countSegments(workspace, x) / rows;
      return undefined;
    },
  };
}

/** The form behind the paper's simulations. */
function startTuned(problem: Problem, { beta = PAPER_BETA }: Options, prox: TvProx): Solver {
  if (!problem.trueSignal) throw new InputError("tuneOnTrueSignal needs a simulation, where the signal is known");
  const { workspace, cols } = problem.H;
  const truth = workspace.copy(problem.trueSignal);
  const channel = new AmpChannel(problem);
  const x = workspace.doubles(cols);
  const candidate = workspace.doubles(cols);
  // With a warm start, each answer depends on those before it.
  const anyOrder = prox.keepWarmStart === undefined;
  const lambdas = anyOrder ? PAPER_LAMBDAS.toReversed() : PAPER_LAMBDAS;
  return {
    estimate: x,
    mayCycle: true,
    step() {
      channel.advance(x, beta);
      channel.onsager = laggingOnsager(problem, x);
      let leastError = workspace.dot(truth, truth);
      const noise = Math.sqrt(workspace.distance(channel.rho, truth));
      for (const lambda of lambdas) {
        // A prox moves no entry by more than 2 lambda, so this candidate and all smaller ones are sure to lose.
        if (anyOrder && noise - 2 * lambda * Math.sqrt(cols) > Math.sqrt(leastError)) break;
        prox.apply(channel.rho, lambda, candidate);
        const error = workspace.distance(candidate, truth);
        if (error < leastError) {
          leastError = error;
          workspace.assign(candidate, x);
          prox.keepWarmStart?.();
        }
      }
      return undefined;
    },
  };
}

const overrides = { lambda: ["tau"], tuneOnTrueSignal: ["tau", "lambda", "paperOnsager"] };

function stateEvolution({ tau, lambda, paperOnsager, tuneOnTrueSignal }: Partial<Options>): StateEvolution | string {
  if (paperOnsager || tuneOnTrueSignal) return "its Onsager term is not that of state evolution";
  return lambda ? "none is implemented for a fixed lambda" : { iteration: "amp", denoiser: { kind: "tv", tau } };
}

const TUNED = { tuneOnTrueSignal: true };

/** Tuning tries several thresholds in each iteration, and most of its failures end in a limit cycle. */
const costWith =
  (nanoseconds: number, success: number): SolverDefinition["cost"] =>
  (_isImage, { tuneOnTrueSignal }) =>
    tuneOnTrueSignal
      ? { nanoseconds: 5 * nanoseconds, success, failure: 1500, outsideCycle: 1 / 4 }
      : { nanoseconds, success, failure: 1500 };

export const tvampCondat = defineSolver({
  summary: "TVAMP with Condat's direct prox",
  fromPaper: true,
  dimensions: [1],
  style: { colour: "#332288", marker: "triangle-right" },
  cost: costWith(25, 100),
  forms: [{ label: "tvamp-paper", options: TUNED, style: { colour: "#e69f00", marker: "triangle-up" } }],
  stopRules: [
    { options: TUNED, margin: 5, steady: { from: 100, window: 0.3, speedMargin: 2, grace: 0 } },
    { options: {}, margin: Infinity, steady: { from: 100, window: 0.3, speedMargin: 1, grace: 0 } },
  ],
  options,
  overrides,
  stateEvolution,
  isSteady: true,
  start: (problem, chosen) =>
    (chosen.tuneOnTrueSignal ? startTuned : startPlain)(problem, chosen, directProx(problem.H.workspace)),
});

export const tvampFlsa = defineSolver({
  summary: "TVAMP with the iterative FLSA prox",
  fromPaper: true,
  dimensions: [1],
  style: { colour: "#44aa99", marker: "triangle-left" },
  cost: costWith(70, 80),
  forms: [{ label: "tvamp-paper-flsa", options: TUNED, style: { colour: "#999933", marker: "triangle-down" } }],
  options,
  overrides,
  stateEvolution,
  isSteady: true,
  start(problem, chosen) {
    const { workspace, cols } = problem.H;
    if (chosen.tuneOnTrueSignal) return startTuned(problem, chosen, new FlsaProx(workspace, cols, 20, 1e-5));
    // Counting segments needs an exact prox, at whatever scale the data has.
    return startPlain(problem, chosen, new FlsaProx(workspace, cols, 100, 1e-14 * signalPower(problem)));
  },
});
