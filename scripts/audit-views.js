// Sets `recoverImage` beside isotropic TV that is tuned on the true image, from few views to many. All scans are simulated.
// Usage: node scripts/audit-views.js [SEED [SIDE [DRAWS]]]. It exits with 1 if any cell is over 1 dB behind in the median.

import { median } from "../dist/base/statistics.js";
import { decibels, energy, variation } from "../dist/base/vector.js";
import { randomStream, recoverImage } from "../dist/index.js";
import { acquire } from "../dist/recover/image/recover-image.js";
import { ctProblem } from "./image-problems.js";
import { tunedTvError } from "./tuned-tv.js";

const VIEWS = [8, 16, 30, 60, 90, 180];
const SCENES = ["cells", "phantom", "shaded"];
const SCANS = [180, 360].flatMap((span) => [26, 36, 50].map((snr) => ({ span, snr })));
const MOST_BEHIND = 1;
const [seed = 1, side = 48, draws = 3] = process.argv.slice(2).map(Number);

/** The dB by which we are ahead on one scan. */
function leadOn(options, draw) {
  const random = randomStream(seed, { ...options, draw });
  const {
    input,
    truth: [truth],
  } = ctProblem(side, random, { ...options, kind: SCENES[draw % SCENES.length], axisError: 0 });
  const { estimate, verdict } = recoverImage(input);
  const error = decibels(energy(estimate.map((value, k) => value - truth[k])) / variation(truth));
  const tuned = decibels(tunedTvError(acquire(input), truth));
  console.error(JSON.stringify({ ...options, draw, verdict, error, tuned }));
  return tuned - error;
}

console.log(
  `| Turn and SNR | ${VIEWS.map((views) => `${views} views`).join(" | ")} |\n|${" --- |".repeat(VIEWS.length + 1)}`,
);
for (const { span, snr } of SCANS) {
  const leads = VIEWS.map((views) =>
    median(Array.from({ length: draws }, (_, draw) => leadOn({ views, span, snr }, draw))),
  );
  console.log(`| ${span} degrees, ${snr} dB | ${leads.map((lead) => lead.toFixed(1)).join(" | ")} |`);
  if (leads.some((lead) => lead < -MOST_BEHIND)) process.exitCode = 1;
}
