// A chain for an x with two levels. Its jumps alternate in sign and share one size u, so with u held, a window's jumps
// at sites i < j, of sizes u and -u, have the weight
//   odds_i odds_j exp((u (Q_i - Q_j) - u^2 (T_ii + T_jj - 2 T_ij) / 2) / Delta)

import { chiSquared } from "../../base/distributions.ts";
import { energy, mean } from "../../base/vector.ts";
import { drawChoice, WINDOW_STRIDE } from "../../kernels/gibbs.ts";
import { fitNuisance, NOISE_FLOOR, type Tools } from "./chain.ts";
import { fitSizes, type Held, stepsAt } from "./instrument/likelihood.ts";
import { type Conditions, windows } from "./moves.ts";
import { JumpRates } from "./rates.ts";
import type { MarkovChain, Sample } from "./sample.ts";

/** The sites of the jumps, in order, and the size of the first. */
export interface Switches {
  sites: number[];
  size: number;
}

const signOf = (k: number): number => (k % 2 ? -1 : 1);

/**
 * Redraws each window that has at most two jumps. It keeps their parity, on which all later signs depend, unless it is the
 * first or the last. The fit must hold y less the jumps.
 */
export function switchMoves(
  { fit, choices }: Pick<Tools, "fit" | "choices">,
  state: Switches,
  { noise, odds, random }: Omit<Conditions, "freshRidge">,
  width: number,
): void {
  const { workspace, sites } = fit.problem.model;
  const { amplitudes, powers } = choices;
  const scale = Math.LOG2E / noise;
  for (const [start, end] of windows(sites, width, random)) {
    const before = state.sites.filter((site) => site < start).length;
    const inside = state.sites.slice(before).filter((site) => site < end);
    if (inside.length > 2) continue;
    const entering = signOf(before) * state.size;
    for (const [k, site] of inside.entries()) fit.subtract(site, -signOf(k) * entering);
    const odd = inside.length === 1;
    const opening = start === 0 && end < sites;
    const free = start === 0 || end === sites;
    // The first window is held by the jump that follows it, and every other by the jump before.
    const [single, pair] = opening ? [odd ? entering : -entering, odd ? -entering : entering] : [entering, entering];

    const count = end - start;
    const { T, Q } = fit.window(start, end);
    const alone = (i: number, u: number): number => scale * u * (Q[i] - (u * T[i * WINDOW_STRIDE + i]) / 2);
    const falls = Array.from({ length: count }, (_, j) => alone(j, -pair));
    let filled = 0;
    for (let i = 0; i < count && (odd || free); i++, filled++) {
      amplitudes[filled] = odds[start + i];
      powers[filled] = alone(i, single);
    }
    const singles = filled;
    for (let i = 0; i < count && (!odd || free); i++) {
      const rise = alone(i, pair);
      const prior = odds[start + i];
      for (let j = i + 1; j < count; j++, filled++) {
        amplitudes[filled] = prior * odds[start + j];
        powers[filled] = rise + falls[j] + scale * pair * pair * T[i * WINDOW_STRIDE + j];
      }
    }
    amplitudes[filled] = powers[filled] = 0;
    if (odd && !free) {
      // One site must be chosen, however poor all of them are.
      const best = Math.max(...powers.subarray(0, filled));
      for (let i = 0; i < filled; i++) powers[i] -= best;
    }
    const choice = drawChoice(workspace, choices, filled, odd && !free ? 0 : 1, random.uniform());

    let drawn = choice < 0 ? [] : [choice];
    if (choice >= singles) {
      let i = 0;
      let rest = choice - singles;
      for (; rest >= count - 1 - i; i++) rest -= count - 1 - i;
      drawn = [i, i + 1 + rest];
    }
    const leading = drawn.length === 1 ? single : pair;
    for (const [k, i] of drawn.entries()) fit.subtract(start + i, signOf(k) * leading);
    state.sites.splice(before, inside.length, ...drawn.map((i) => start + i));
    if (opening) state.size = leading;
  }
}

/** The two values that best stand for those of x, by Lloyd's iteration. */
export function twoMeans(x: Float64Array): number[] {
  let levels = [mean(x), mean(x)];
  for (let turn = 0; turn < 20; turn++) {
    const middle = mean(levels);
    const next = [false, true].map((side) => mean(x.filter((value) => value > middle === side)));
    if (next[1] > next[0]) levels = next;
  }
  return levels;
}

/** Cuts an estimate midway between its two levels. */
export function switchesOf(x: Float64Array, margin: number, sitesPerSample: number): Switches {
  const [low, high] = twoMeans(x);
  const middle = (low + high) / 2;
  const gap = high - low;
  const crossings = Array.from(x.keys()).filter((i) => i > 0 && x[i] > middle !== x[i - 1] > middle);
  return { sites: crossings.map((i) => (margin + i - 1) * sitesPerSample), size: x[0] > middle ? -gap : gap };
}

const PASSES = 3;
/** Delta falls by no more than this in a sweep. */
const COOLING = 0.9;
/** The number of sweeps after which no effect is idle. */
const IDLE_SWEEPS = 64;

export class TwoLevelChain implements MarkovChain {
  readonly samples: Sample[] = [];
  private readonly rates: JumpRates;
  private readonly variance: number;

  constructor(
    private readonly tools: Tools,
    private readonly state: Switches,
    private noise: number,
  ) {
    this.rates = new JumpRates(tools.problem.model);
    this.rates.draw(state.sites, tools.random);
    this.variance = Math.max(state.size ** 2, NOISE_FLOOR);
  }

  sweep(): boolean {
    const { tools, state, rates, noise } = this;
    const { fit, problem, calibration, random } = tools;
    const { model } = problem;
    if (this.samples.length === IDLE_SWEEPS) calibration.effects = model.effects;
    calibration.advance(() => this.held(), random);
    fitNuisance(tools, noise, 1e-12);
    for (const [k, site] of state.sites.entries()) fit.subtract(site, signOf(k) * state.size);
    for (let pass = 0; pass < PASSES; pass++) {
      const width = Math.floor(model.sitesPerSample * (2 + 14 * random.uniform()));
      switchMoves(tools, state, { noise, odds: rates.odds, random }, width);
    }

    const held = this.held();
    const { instrument, shape } = calibration;
    const drawn = fitSizes(model, instrument, shape, held, { random });
    if (!drawn) return false;
    state.size = drawn.sizes[drawn.sizes.length - 1];
    const steps = held.terms[0].steps.toSorted((a, b) => a.site - b.site);
    const means = new Float64Array(steps.length + 1);
    const unseen = steps.reduce((total, { site, share }) => total - state.size * share * problem.w[site], 0);
    means[0] = problem.levelVariance > 0 ? drawn.sizes[0] : unseen;
    for (const [k, { share }] of steps.entries()) means[k + 1] = means[k] + share * state.size;
    this.samples.push({ ...held, instrument, steps, means, variances: new Float64Array(means.length) });
    this.noise = Math.max(energy(drawn.residual) / chiSquared(model.H.rows, random), COOLING * noise, NOISE_FLOOR);
    rates.draw(state.sites, random);
    return true;
  }

  private held(): Held {
    const { sitesPerSample } = this.tools.problem.model;
    const steps = this.state.sites.flatMap((site, k) => stepsAt(site / sitesPerSample, signOf(k)));
    return { terms: [{ steps, variance: this.variance }], noise: this.noise };
  }
}
