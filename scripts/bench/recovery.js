// `recover` as a whole: against TV, and on long blurs.

import { decibels, energy, mean, variation } from "../../dist/base/vector.js";
import { apply, drawSignal, randomStream, recover } from "../../dist/index.js";
import { convolution } from "../../dist/operators/convolution.js";
import { quantile, row, secondsOf, time } from "./measure.js";
import { oracleTv } from "./oracle-tv.js";
import { probe } from "./processes.js";
import { SIGNALS, structuredProblems } from "./structured.js";

/** How far each entry is from the truth, without the level where H cannot see it. */
function missesOf({ x, blind }, estimate) {
  const gap = estimate.map((value, i) => value - x[i]);
  const shift = blind ? mean(gap) : 0;
  return gap.map((value) => Math.abs(value - shift));
}

/** Clipped at -60 dB, so that exact answers do not swamp a mean. */
const errorOf = (problem, estimate) =>
  Math.max(decibels(energy(missesOf(problem, estimate)) / variation(problem.x)), -60);

function score(problem) {
  const { estimate, std } = recover(problem.H, problem.y);
  const slack = 1e-6 * Math.sqrt(variation(problem.x) / estimate.length);
  return {
    matrix: problem.matrix,
    gain: oracleTv(problem, (x) => errorOf(problem, x)) - errorOf(problem, estimate),
    covered: mean(missesOf(problem, estimate).map((miss, i) => Number(miss <= 2 * std[i] + slack))),
  };
}

export function suite() {
  for (const signal of Object.keys(SIGNALS)) {
    const runs = [1, 2].flatMap((seed) => Array.from(structuredProblems(signal, seed), score));
    const gains = runs.map(({ gain }) => gain);
    const worse = runs.filter(({ gain }) => gain < -1).map(({ matrix }) => matrix);
    const detail = `median ${quantile(gains, 0.5).toFixed(1)} dB; over 1 dB worse on ${worse.length} of ${runs.length}: ${[...new Set(worse)].join(", ")}`;
    row(`Mean gain over oracle TV: ${signal}`, [mean(gains)], { atLeast: 3, unit: " dB" }, detail);
    row(`Entries within two \`std\`: ${signal}`, [100 * mean(runs.map(({ covered }) => covered))], {
      atLeast: 90,
      unit: " %",
    });
  }
}

export function recovery() {
  const kernel = Float64Array.from({ length: 21 }, (_, t) => Math.exp(-((t - 10) ** 2) / 12.5));
  const seconds = Array.from({ length: 9 }, (_, seed) => {
    const random = randomStream(seed);
    const { x } = drawSignal(200, 0.03, random, { jumps: "exact" });
    const y = apply(convolution(kernel, 200, "zero"), x).map((value) => value + 0.1 * random.normal());
    return secondsOf(() => recover({ kernel }, y));
  });
  row("A blur of 200 samples", seconds, { atMost: 1, unit: " s" });
  const [small, large] = [1e5, 1e6].map((n) => probe("blur", n));
  row(
    "A blur of a million samples over one of 100,000",
    [large.seconds / small.seconds],
    { atMost: 12 },
    time([large.seconds]),
  );
  row("Its peak memory", [large.bytes / 1e6], { atMost: 1000, unit: " MB" });
}
