// Chains that never meet spend their time in their own modes, however unequal those are. So the modes are compared by
//   ln p(y, jumps) = ln p(y | jumps) - ln C(n, K) + constant

import { mean, sum } from "../../base/vector.ts";
import { fitSizes } from "./instrument/likelihood.ts";
import { NoiseShape } from "./instrument/noise.ts";
import type { MeasurementModel } from "./model.ts";
import { type Sample, spaced } from "./sample.ts";

/** The comparison leaves out how freely a mode's jumps may move, so only a gap of this many nats decides. */
const DECISIVE = 10;
const COMPARED = 8;

function logProbability(model: MeasurementModel, sample: Sample, shape: NoiseShape): number {
  const { instrument, noise, steps } = sample;
  const jumps = Math.round(sum(steps.map(({ share }) => Math.abs(share))));
  let total = fitSizes(model, instrument, shape, sample)?.logLikelihood ?? Number.NaN;
  for (let k = 0; k < jumps; k++) total -= Math.log((model.sites - k) / (k + 1));
  return total - (model.H.rows / 2) * Math.log(noise);
}

/** The samples of each chain, or none for one that is far less probable than the other. */
export function withoutTrapped(model: MeasurementModel, chains: Sample[][]): Sample[][] {
  const shape = new NoiseShape(model);
  const scores = chains.map((own) => mean(spaced(own, COMPARED).map((sample) => logProbability(model, sample, shape))));
  return chains.map((own, c) => (scores[c] < Math.max(...scores) - DECISIVE ? [] : own));
}
