import { sortedQuantile } from "../../dist/base/statistics.js";

/** Runs each contender in turn, round after round, so that a slow spell of the machine falls on all alike. */
export async function inTurn(rounds, contenders) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(contenders)) samples[name].push(await measure(round));
  }
  return samples;
}

export function secondsOf(work) {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}

export const quantile = (values, p) => sortedQuantile(Float64Array.from(values).sort(), p);
export const ratios = (top, bottom) => top.map((value, k) => value / bottom[k]);
const digits = (value) => Number(value.toPrecision(3));

export function time(samples) {
  const seconds = quantile(samples, 0.5);
  if (seconds < 1e-3) return `${digits(1e6 * seconds)} µs`;
  return seconds < 1 ? `${digits(1e3 * seconds)} ms` : `${digits(seconds)} s`;
}

/** Prints a row of the table: the median of `values` with its quartiles, against a bound. */
export function row(measure, values, { atLeast, atMost, unit = "x" }, detail = "") {
  const [low, middle, high] = [0.25, 0.5, 0.75].map((p) => quantile(values, p));
  const result = `${digits(middle)}${unit}${values.length > 1 ? ` (${digits(low)} to ${digits(high)})` : ""}`;
  const bounded = atLeast !== undefined || atMost !== undefined;
  const met = atLeast === undefined ? middle <= atMost : middle >= atLeast;
  const target = atLeast === undefined ? `at most ${atMost}${unit}` : `at least ${atLeast}${unit}`;
  console.log(
    `| ${measure} | ${result} | ${bounded ? `${target} | ${met ? "met" : "**missed**"}` : " | "} | ${detail} |`,
  );
}
