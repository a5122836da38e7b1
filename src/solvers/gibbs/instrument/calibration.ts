// One chain's instrument, and the rounds of Metropolis moves that change it while the jumps and Delta are held.

import type { Random } from "../../../base/random.ts";
import { select } from "../../../base/statistics.ts";
import { maxAbs } from "../../../base/vector.ts";
import type { MeasurementModel } from "../model.ts";
import {
  EFFECT_PROBABILITY,
  type Effect,
  type Instrument,
  type Proposal,
  proposeEffect,
  proposeEnds,
} from "./effects.ts";
import { fitSizes, type Held } from "./likelihood.ts";
import { NoiseShape, sameNoise } from "./noise.ts";

/**
 * The lengths of the warm-up, in sweeps. Until `ends`, only the ends move, since any effect would explain jumps that are not
 * yet placed. Until `effects`, every sweep has a round of two proposals each, at even odds, so that effects are found before
 * tiny jumps imitate them.
 */
export const WARM_UP = { ends: 8, effects: 48 };
const SWEEPS_PER_ROUND = 4;

function brightnessOf(fitted: Float64Array, constant?: Float64Array): Float64Array {
  const y = fitted.map((value, j) => value / (constant?.[j] ?? 1));
  const dark = select(y.slice(), Math.floor(y.length / 10));
  const above = y.map((value) => Math.max(value - dark, 0));
  const peak = maxAbs(above) || 1;
  return above.map((value) => value / peak);
}

export class Calibration {
  /** The shape of the present noise. Proposals use the spare one. */
  shape: NoiseShape;
  private spare: NoiseShape;
  private sweeps: number;
  /** The effects that may move. */
  effects: readonly Effect[];
  instrument: Instrument;

  /** The `idle` effects stay absent. An instrument that is already known needs no warm-up. */
  constructor(
    readonly model: MeasurementModel,
    idle: readonly Effect[] = [],
  ) {
    this.effects = model.effects.filter((effect) => !idle.includes(effect));
    this.instrument = model.start;
    [this.shape, this.spare] = [new NoiseShape(model), new NoiseShape(model)];
    this.shape.set(this.instrument);
    this.sweeps = model.freedom.known ? WARM_UP.effects : 0;
  }

  get warming(): boolean {
    return this.sweeps <= WARM_UP.effects;
  }

  /** Call it before each sweep. */
  advance(held: () => Held, random: Random): void {
    const { effects, model } = this;
    this.sweeps++;
    if ((this.warming || this.sweeps % SWEEPS_PER_ROUND === 0) && (model.ends.length > 1 || effects.length > 0))
      this.round(held(), random);
  }

  round(held: Held, random: Random): void {
    const { model, warming, sweeps } = this;
    let now = fitSizes(model, this.instrument, this.shape, held);
    if (now && this.effects.includes("counts")) {
      this.instrument = { ...this.instrument, brightness: brightnessOf(now.fitted, model.shapes[0]) };
      if (this.instrument.counts !== undefined) now = fitSizes(model, this.instrument, this.shape, held);
    }
    let logLikelihood = now?.logLikelihood ?? -Infinity;
    const consider = (proposal?: Proposal): void => {
      if (!proposal) return;
      const shape = sameNoise(proposal.instrument, this.instrument) ? this.shape : this.spare;
      const proposed = fitSizes(model, proposal.instrument, shape, held)?.logLikelihood ?? -Infinity;
      if (!(Math.log(random.uniform()) < proposed - logLikelihood + proposal.logRatio)) return;
      [this.instrument, logLikelihood] = [proposal.instrument, proposed];
      if (shape === this.spare) [this.shape, this.spare] = [this.spare, this.shape];
    };
    const probability = warming ? 1 / 2 : EFFECT_PROBABILITY;
    for (let turn = 0; turn < (warming ? 2 : 1); turn++) {
      if (model.ends.length > 1) consider(proposeEnds(this.instrument, model.ends, random));
      for (const effect of sweeps > WARM_UP.ends ? this.effects : []) {
        // The white noise under the filtered cools gradually, as Delta does.
        const ceiling = effect === "filtered" ? (sweeps - WARM_UP.ends) / 2 : Infinity;
        consider(proposeEffect(this.instrument, effect, { probability, ceiling }, random));
      }
    }
  }
}
