// Fits the weights that calibrate a call's probability on real arrays, and reports how they do on tumours that they were not fitted on.
// Usage: node scripts/calibrate-calls.js FOLDER    (with tumours.csv.gz and tumours.labels.csv)
import { mean, sum } from "../dist/base/vector.js";
import { CALIBRATION } from "../dist/segment/model.js";
import { callsOf, decidedCalls, fitWeights, heldOutWeights, segmented } from "./call-weights.js";
import { labelErrors, labelledTumours } from "./segment-tracks.js";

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
  heldOutWeights(tumours).map((weights, t) => segmented(tumours[t], weights)),
);
report(
  "As shipped",
  tumours,
  tumours.map((tumour) => segmented(tumour, CALIBRATION.callWeights)),
);
