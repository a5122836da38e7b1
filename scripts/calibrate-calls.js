// Fits the weights that calibrate a call's probability on real arrays, and reports how they do on tumours that they were not fitted on.
// Usage: node scripts/calibrate-calls.js FOLDER    (with tumours.csv.gz and tumours.labels.csv)
import { lusolve } from "mathjs";
import { dot, mean, sum } from "../dist/base/vector.js";
import { callFeatures } from "../dist/segment/calibration.js";
import { CALIBRATION } from "../dist/segment/model.js";
import { segmentWeighed } from "../dist/segment/sample.js";
import { weigh } from "../dist/segment/weights.js";
import { inside, labelErrors, labelledTumours } from "./segment-tracks.js";

const segmented = ({ chains }, callWeights) => segmentWeighed(weigh(chains), 1, { ...CALIBRATION, callWeights });
const callsOf = (found) => found.map(({ breakpoints }) => breakpoints);

/** The calls that a label decides: those in a region with no change are false, and one that is alone in a region with a change is right. */
function decidedCalls({ chains, labels }, found) {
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
function fitWeights(calls) {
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

const BINS = [0, 0.7, 0.9, 0.99, 1.01];

function report(title, tumours, results) {
  const errors = tumours.map((tumour, t) => labelErrors(tumour, callsOf(results[t])));
  const [tooMany, tooFew] = ["tooMany", "tooFew"].map((kind) => sum(errors.map((one) => one[kind])));
  const share = (tooMany + tooFew) / sum(tumours.map(({ labels }) => labels.length));
  console.log(
    `\n${title}: ${tooMany} labels with too many calls, ${tooFew} with too few; label error ${(100 * share).toFixed(1)} %`,
  );
  console.log("| Probability | Calls | Claimed | Right |\n| --- | --- | --- | --- |");
  const calls = tumours.flatMap((tumour, t) => decidedCalls(tumour, results[t]));
  for (const [k, low] of BINS.slice(0, -1).entries()) {
    const own = calls.filter(({ probability }) => probability >= low && probability < BINS[k + 1]);
    const average = (key) => mean(own.map((call) => call[key])).toFixed(2);
    console.log(
      `| ${low} to ${Math.min(BINS[k + 1], 1)} | ${own.length} | ${average("probability")} | ${average("isRight")} |`,
    );
  }
}

const tumours = labelledTumours(process.argv[2]);
const raw = tumours.map((tumour) => segmented(tumour, undefined));
const decided = tumours.map((tumour, t) => decidedCalls(tumour, raw[t]));
console.log(
  `Weights, from ${decided.flat().length} calls: [${fitWeights(decided.flat())
    .map((weight) => weight.toFixed(2))
    .join(", ")}]`,
);
report("With no calibration", tumours, raw);
report(
  "Each tumour with weights fitted on the others",
  tumours,
  tumours.map((tumour, t) => segmented(tumour, fitWeights(decided.toSpliced(t, 1).flat()))),
);
report(
  "As shipped",
  tumours,
  tumours.map((tumour) => segmented(tumour, CALIBRATION.callWeights)),
);
