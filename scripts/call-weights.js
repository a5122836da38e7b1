// The logistic model that calibrates a call's probability, fitted to labelled tumours.
import { lusolve } from "mathjs";
import { dot, sum } from "../dist/base/vector.js";
import { callFeatures } from "../dist/segment/calibration.js";
import { CALIBRATION } from "../dist/segment/model.js";
import { segmentWeighed } from "../dist/segment/sample.js";
import { weigh } from "../dist/segment/weights.js";
import { inside } from "./segment-tracks.js";

export const segmented = ({ chains }, callWeights) => segmentWeighed(weigh(chains), 1, { ...CALIBRATION, callWeights });
export const callsOf = (found) => found.map(({ breakpoints }) => breakpoints);

/** The calls that a label decides: those in a region with no change are false, and one that is alone in a region with a change is right. */
export function decidedCalls({ chains, labels }, found) {
  return labels.flatMap((label) => {
    const { breakpoints, segments, noiseStd } = found[label.chain];
    const jumps = breakpoints.map((_, j) => (segments[j + 1].mean - segments[j].mean) / noiseStd);
    const features = callFeatures(breakpoints, jumps, chains[label.chain].length);
    const calls = inside(callsOf(found), label);
    if (label.changes === 1 && calls.length !== 1) return [];
    return calls.map((call) => ({ ...call, features: features[breakpoints.indexOf(call)], isRight: label.changes }));
  });
}

/** Logistic regression with a unit ridge penalty, by Newton's method. */
export function fitWeights(calls) {
  let weights = calls[0].features.map(() => 0);
  for (let round = 0; round < 20; round++) {
    const fitted = calls.map(({ features }) => 1 / (1 + Math.exp(-dot(features, weights))));
    const total = (term) => sum(calls.map((call, k) => term(call, fitted[k])));
    const gradient = weights.map(
      (weight, a) => total(({ features, isRight }, p) => features[a] * (isRight - p)) - weight,
    );
    const curvature = weights.map((_, a) =>
      weights.map((_, b) => total(({ features }, p) => features[a] * features[b] * p * (1 - p)) + Number(a === b)),
    );
    weights = lusolve(curvature, gradient).map(([step], a) => weights[a] + step);
  }
  return weights;
}

/** For each tumour, the weights that are fitted on all the others. */
export function heldOutWeights(tumours) {
  const decided = tumours.map((tumour) => decidedCalls(tumour, segmented(tumour, undefined)));
  return tumours.map((_, t) => fitWeights(decided.toSpliced(t, 1).flat()));
}
