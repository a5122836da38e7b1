// The evidence for steps with no baseline, summed over all their numbers and places. Against steps at fixed places, a random walk
// would win on any track whose steps are too small to place.

import { median } from "../../base/statistics.ts";
import { concatenate, differences, energy, sum } from "../../base/vector.ts";
import type { CalledChain, ProbeChain, Wave } from "../model.ts";
import { levelsOf, residualsOf } from "../sparse.ts";
import type { Trend } from "./filter.ts";

const { abs, exp, log, max, min, sqrt } = Math;

/** The level jumps with probability q, by a Gaussian of mean `rise` and variance s. The noise is white, with one AR(1) wave. */
export interface StepModel {
  q: number;
  rise: number;
  s: number;
  white: number;
  wave: Wave;
}

/** The most places of the last jump that the filter keeps. */
const COMPONENTS = 16;

/** What the filter believes, given one place of the last jump: its share, the level and the wave, their variances and their covariance. */
class Component {
  constructor(
    public share: number,
    public level: number,
    public wave: number,
    public a: number,
    public b: number,
    public c: number,
  ) {}
}

/** Makes `into` the Gaussian with the moments of both components. */
function merge(into: Component, other: Component): void {
  const part = other.share / (into.share + other.share) || 0;
  const level = other.level - into.level;
  const wave = other.wave - into.wave;
  into.a += part * (other.a - into.a + (1 - part) * level * level);
  into.b += part * (other.b - into.b + (1 - part) * level * wave);
  into.c += part * (other.c - into.c + (1 - part) * wave * wave);
  into.level += part * level;
  into.wave += part * wave;
  into.share += other.share;
}

/** Merges the two neighbours that lose least by it: those that are unlikely, and alike. */
function reduce(components: Component[]): void {
  let cheapest = 0;
  for (let k = 0, least = Infinity; k + 1 < components.length; k++) {
    const one = components[k];
    const next = components[k + 1];
    const loss = (abs((one.level - next.level) ** 2 + next.a - one.a) / one.a) * min(one.share, next.share);
    if (loss >= least) continue;
    least = loss;
    cheapest = k;
  }
  merge(components[cheapest], components.splice(cheapest + 1, 1)[0]);
}

/** Returns the log density of the chain after its first probe, less ln sqrt(2 pi) for each. */
export function logEvidence({ x, weights, scale }: ProbeChain, { q, rise, s, white, wave }: StepModel): number {
  const { correlation, variance } = wave;
  const first = variance * scale[0] ** 2;
  const components = [new Component(1, x[0], 0, first + (white * scale[0] ** 2) / weights[0], -first, first)];
  let total = 0;
  for (let i = 1; i < x.length; i++) {
    const jumped = new Component(0, 0, 0, 0, 0, 0);
    for (const one of components) {
      merge(jumped, one);
      one.share *= 1 - q;
    }
    jumped.share = q;
    jumped.level += rise;
    jumped.a += s;
    components.push(jumped);

    const noise = (white * scale[i] ** 2) / weights[i];
    const shock = variance * (1 - correlation ** 2) * scale[i] ** 2;
    let density = 0;
    for (const one of components) {
      one.wave *= correlation;
      one.b *= correlation;
      one.c = correlation * correlation * one.c + shock;
      const ofLevel = one.a + one.b;
      const ofWave = one.b + one.c;
      const precision = 1 / (ofLevel + ofWave + noise);
      const error = x[i] - one.level - one.wave;
      one.share *= sqrt(precision) * exp((-error * error * precision) / 2) + 1e-300;
      one.level += ofLevel * precision * error;
      one.wave += ofWave * precision * error;
      one.a -= ofLevel * ofLevel * precision;
      one.b -= ofLevel * ofWave * precision;
      one.c -= ofWave * ofWave * precision;
      density += one.share;
    }
    for (const one of components) one.share /= density;
    total += log(density);
    if (components.length > COMPONENTS) reduce(components);
  }
  return total;
}

const NO_WAVE = { correlation: 0, variance: 0 };
/** A wave that could hide a staircase, in units of the white noise. */
const SLOW_WAVE = { correlation: 0.96, variance: 0.25 };
const HIGHEST_RATE = 0.2;
/** The variance of jumps that go uncalled, in units of the noise. */
const UNCALLED_JUMP = 4;
/** More calls than this are also tried beside that wave. Fewer, with the wave, would pass for any walk. */
const FEW_CALLS = 6;
/** The steps of a staircase differ by this share of their size. */
const STAIRS = 0.2;
/** Calls are a staircase if this share of them go one way. */
const ONE_WAY = 0.8;

/** Returns the models of steps that could pass for this `trend`: the chain's calls, more and smaller steps, and a staircase. */
export function stepModels(chain: CalledChain, trend: Trend): StepModel[] {
  const n = chain.x.length;
  const jumps = differences(Float64Array.from(levelsOf(chain)));
  // Each segment has used up two degrees of freedom: its level and its place.
  const white = energy(concatenate(residualsOf({ ...chain, y: chain.x }))) / max(n - 2 * (jumps.length + 1), 1);
  const noise = energy(chain.scale) / n;
  const s = (energy(jumps) + white * noise) / (jumps.length + 1);
  const likeCalls = { q: (jumps.length + 0.5) / n, rise: 0, s, white, wave: NO_WAVE };
  const uncalled = {
    ...likeCalls,
    white: trend.white,
    q: max(likeCalls.q, trend.walk / UNCALLED_JUMP),
    s: max(s / 2, UNCALLED_JUMP * noise),
  };
  const wave = { ...SLOW_WAVE, variance: SLOW_WAVE.variance * trend.white };
  const models = [likeCalls, { ...likeCalls, q: 3 * likeCalls.q, s: s / 2 }, uncalled];
  if (jumps.length > FEW_CALLS) models.push({ ...likeCalls, q: 2 * likeCalls.q, s: s / 2, white: trend.white, wave });
  const rise = median(jumps);
  if (jumps.length > 1 && jumps.filter((jump) => jump * rise > 0).length >= ONE_WAY * jumps.length) {
    const stairs = { q: abs(sum(jumps) / rise) / n, rise, s: (STAIRS * rise) ** 2, white, wave: NO_WAVE };
    models.push(
      stairs,
      ...[1, 1.5].map((more) => ({ ...stairs, q: more * stairs.q, rise: rise / more, white: trend.white, wave })),
    );
  }
  return models.map((model) => ({ ...model, q: min(model.q, HIGHEST_RATE) }));
}
