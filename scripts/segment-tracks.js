// The tracks that `segment` is judged on: tumours labelled by experts, and simulations.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { randomStream } from "../dist/index.js";

/** Each tumour's chains, and its labels: regions of a chain, with the number of changes that an expert saw there. */
export function labelledTumours(folder) {
  const tumours = new Map();
  const lines = gunzipSync(readFileSync(join(folder, "tumours.csv.gz")))
    .toString()
    .trim()
    .split("\n");
  for (const line of lines.slice(1)) {
    const [sample, chrom, , value] = line.split(",");
    if (!tumours.has(sample)) tumours.set(sample, new Map());
    const own = tumours.get(sample);
    if (!own.get(chrom)?.push(Number(value))) own.set(chrom, [Number(value)]);
  }
  const labels = parse(readFileSync(join(folder, "tumours.labels.csv")), { columns: true });
  return [...tumours].map(([name, own]) => ({
    chains: [...own.values()],
    labels: labels
      .filter(({ sample }) => sample === name)
      .map(({ chrom, first, last, changes }) => ({
        chain: [...own.keys()].indexOf(chrom),
        first: +first,
        last: +last,
        changes: +changes,
      })),
  }));
}

export const inside = (calls, { chain, first, last }) =>
  calls[chain].filter(({ index }) => first <= index && index < last);

/** The labels with too many calls, and with too few. `calls` holds those of each chain. */
export function labelErrors({ labels }, calls) {
  const excess = labels.map((label) => inside(calls, label).length - label.changes);
  return { tooMany: excess.filter((count) => count > 0).length, tooFew: excess.filter((count) => count < 0).length };
}

export function autoregressive(random, correlation, size) {
  let last = size * random.normal();
  return () => {
    last = correlation * last + size * Math.sqrt(1 - correlation ** 2) * random.normal();
    return last;
  };
}

/** Three sinusoids of this amplitude, with periods between these. */
function sinusoids(random, shortest, longest, size) {
  const parts = [0, 1, 2].map(() => [shortest * (longest / shortest) ** random.uniform(), random.uniform()]);
  return (i) =>
    parts.reduce((total, [period, phase]) => total + size * Math.sin(2 * Math.PI * (i / period + phase)), 0);
}

/** Each is added to white noise of unit size. */
export const WAVES = {
  "AR(1), 0.9": (random) => autoregressive(random, 0.9, 0.5),
  "AR(1), 0.98": (random) => autoregressive(random, 0.98, 0.7),
  "AR(1), 0.997": (random) => autoregressive(random, 0.997, 0.7),
  "Periods 30 to 200": (random) => sinusoids(random, 30, 200, 0.5),
  "Periods 200 to 1000": (random) => sinusoids(random, 200, 1000, 0.5),
  "Periods 300 to 1500, strong": (random) => sinusoids(random, 300, 1500, 1),
};

export const NOISES = {
  Gaussian: (random) => () => random.normal(),
  "Student t, 3 df": (random) => () =>
    random.normal() / Math.sqrt((random.normal() ** 2 + random.normal() ** 2 + random.normal() ** 2) / 3),
  "2 % outliers": (random) => () => random.normal() * (random.uniform() < 0.02 ? 8 : 1),
  "AR(1), 0.3": (random) => {
    let last = 0;
    return () => {
      last = 0.3 * last + random.normal();
      return last;
    };
  },
};

/** 5000 probes with `count` random breakpoints, each of 0.5 to 1.5 times `height`. `noise` names a noise or a wave. */
export function simulate(noise, height, trial, count = 20) {
  const random = randomStream(2, { noise, height, trial });
  const truth = [...new Set(Array.from({ length: count }, () => 2 + Math.floor(4996 * random.uniform())))];
  const wave = WAVES[noise]?.(random);
  const draw = wave ? (i) => wave(i) + random.normal() : NOISES[noise](random);
  let level = 0;
  const values = Array.from({ length: 5000 }, (_, i) => {
    if (truth.includes(i)) level += random.sign() * height * (0.5 + random.uniform());
    return level + draw(i);
  });
  return { chains: [values], truth };
}
