// The probability q of a jump at a site. Sites between samples have their own, whose prior leans to none:
//   q_whole ~ Beta(K + 1, n - K + 1)      q_between ~ Beta(K' + 1/4, n' - K' + 1)

import { betaVariate } from "../../base/distributions.ts";
import type { Random } from "../../base/random.ts";
import { properProbability } from "../../denoisers/prior.ts";
import type { MeasurementModel } from "./model.ts";

export class JumpRates {
  /** q / (1-q), for each site. */
  readonly odds: Float64Array;
  /** The number of jumps that the rates expect. */
  expected = 0;
  private readonly counts: [whole: number, between: number];

  constructor(private readonly model: MeasurementModel) {
    const n = model.H.cols - 1;
    this.odds = model.workspace.doubles(model.sites);
    this.counts = [n, model.sites - n];
    this.set(Math.min(1 / n, 0.5), 1 / (3 * n));
  }

  /** Draws the rates. With `scarcity`, they are drawn as if there were that many times the sites. */
  draw(sites: number[], random: Random, scarcity = 1): void {
    const [n, others] = this.counts;
    const whole = sites.filter((site) => site % this.model.sitesPerSample === 0).length;
    const between = sites.length - whole;
    this.set(
      properProbability(betaVariate(whole + 1, scarcity * n - whole + 1, random)),
      others && properProbability(betaVariate(between + 1 / 4, scarcity * others - between + 1, random)),
    );
  }

  private set(whole: number, between: number): void {
    const { odds, counts } = this;
    odds.fill(between / (1 - between));
    for (let site = 0; site < odds.length; site += this.model.sitesPerSample) odds[site] = whole / (1 - whole);
    this.expected = whole * counts[0] + between * counts[1];
  }
}
