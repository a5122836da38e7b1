// Simulated tracks at every density of steps, and least squares by PELT to set `segment` beside.

import { median } from "../dist/base/statistics.js";
import { cumulative, differences, mean } from "../dist/base/vector.js";
import { randomStream } from "../dist/index.js";
import { autoregressive } from "./segment-tracks.js";

/** Probes per step, and per track. */
export const LENGTHS = { 5000: 10000, 500: 4000, 100: 3000, 30: 2000, 15: 2000, 8: 2000 };
/** In units of the white noise. */
export const HEIGHTS = [1.5, 2, 3, 5];

/** Each gives the level that follows one, for steps of about unit size. */
export const LEVELS = {
  free: (random) => (level) => level + random.sign() * (0.5 + random.uniform()),
  recurring: (random) => {
    const top = 1 + Math.floor(3 * random.uniform());
    return (level) => level + (level === 0 ? 1 : level === top ? -1 : random.sign());
  },
  staircase: () => (level) => level + 1,
};

export const BACKGROUNDS = {
  white: (random) => () => random.normal(),
  "AR(1)": (random) => autoregressive(random, 0.4, 1),
  waves: (random) => {
    const wave = autoregressive(random, 0.97, 0.5);
    return () => wave() + random.normal();
  },
};

/** One step for every `dwell` probes, at random places that are two or more apart. */
export function denseTrack({ dwell, levels, noise, height, n = LENGTHS[dwell], seed }) {
  const random = randomStream(seed, { dwell, levels, noise, height, n });
  const truth = new Set();
  while (truth.size < Math.floor(n / dwell)) {
    const place = 2 + Math.floor((n - 3) * random.uniform());
    if (!truth.has(place - 1) && !truth.has(place + 1)) truth.add(place);
  }
  const [next, draw] = [LEVELS[levels](random), BACKGROUNDS[noise](random)];
  let level = 0;
  const values = Array.from({ length: n }, (_, i) => {
    if (truth.has(i)) level = next(level);
    return height * level + draw();
  });
  return { chains: [values], truth: [...truth].sort((a, b) => a - b) };
}

function noiseOf(values) {
  const steps = differences(Float64Array.from(values));
  const usual = median(steps);
  return median(steps.map((step) => Math.abs(step - usual))) / 0.6745 / Math.SQRT2;
}

/** Simulated losses and gains, in blocks of 15 to 60 probes, on the first long stretch of each tumour that is labelled as having no change. */
export function realBlocks(tumours, height, seed) {
  const random = randomStream(seed, { height });
  const copies = [-1.5, 0, 1, 1.7];
  return tumours.flatMap(({ chains, labels }) => {
    const label = labels.find(({ changes, first, last }) => changes === 0 && last - first >= 150);
    if (!label) return [];
    const noise = chains[label.chain].slice(label.first, label.last).slice(0, 1000);
    const [size, truth] = [height * noiseOf(noise), []];
    let [state, next] = [1, 15];
    const values = noise.map((value, i) => {
      if (i === next && i < noise.length - 2) {
        truth.push(i);
        state = (state + 1 + Math.floor(3 * random.uniform())) % copies.length;
        next += 15 + Math.floor(46 * random.uniform());
      }
      return value + size * copies[state];
    });
    return { chains: [values], truth };
  });
}

/** The exact least-squares steps at a penalty of `factor` ln n each (Killick, Fearnhead and Eckley, 2012). */
export function pelt(values, factor) {
  const y = Float64Array.from(values);
  const [centre, noise] = [mean(y), noiseOf(y)];
  const sums = cumulative(y.map((value) => (value - centre) / noise));
  const [best, previous] = [[0], [0]];
  let starts = [0];
  for (let end = 1; end <= y.length; end++) {
    const costs = starts.map((start) => best[start] - (sums[end] - sums[start]) ** 2 / (end - start));
    const k = costs.reduce((least, cost, j) => (cost < costs[least] ? j : least), 0);
    best.push(costs[k] + factor * Math.log(y.length));
    previous.push(starts[k]);
    starts = [...starts.filter((_, j) => costs[j] <= best[end]), end];
  }
  const cuts = [];
  for (let cut = previous[y.length]; cut > 0; cut = previous[cut]) cuts.unshift(cut);
  return cuts;
}

/** How many steps have a call of their own within `margin` probes. Both are in order. */
export function hitsOf(calls, truth, margin) {
  let next = 0;
  return truth.filter((place) => {
    while (calls[next] < place - margin) next++;
    return calls[next] <= place + margin && ++next;
  }).length;
}
