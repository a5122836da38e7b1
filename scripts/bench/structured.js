// Simulated steps through matrices that do not mix a signal as a Gaussian one does: blurs, gaps and plain transform rows.

import { dot, mean, sum } from "../../dist/base/vector.js";
import { drawSignal, randomStream } from "../../dist/index.js";

const N = 256;
const upTo = (count) => Array.from({ length: count }, (_, k) => k);
const rowOf = (entry) => Float64Array.from(upTo(N), (i) => entry(i));

/** `count` of the numbers under `of`, without replacement, each with a chance in proportion to `weight`. */
const choose = (count, of, random, weight = () => 1) =>
  upTo(of)
    .map((k) => [k, -Math.log(random.uniform()) / weight(k)])
    .sort((a, b) => a[1] - b[1])
    .slice(0, count)
    .map(([k]) => k)
    .sort((a, b) => a - b);

/** Tap t weighs the entry t places on, for t from `first` to `last`. x is mirrored at its ends. */
function blur(first, last, tap) {
  const total = sum(upTo(last - first + 1).map((k) => Math.abs(tap(first + k))));
  return upTo(N).map((j) => {
    const row = new Float64Array(N);
    for (let t = first; t <= last; t++) row[Math.min(Math.max(j + t, -1 - j - t), 2 * N - 1 - j - t)] += tap(t) / total;
    return row;
  });
}

const samplesAt = (places) => places.map((place) => rowOf((i) => Number(i === place)));
const fourier = (frequencies) =>
  frequencies.flatMap((f) =>
    (f > 0 ? [Math.cos, Math.sin] : [Math.cos]).map((wave) => rowOf((i) => wave((2 * Math.PI * f * i) / N))),
  );
const bell = (t, width) => Math.exp(-0.5 * (t / width) ** 2);
const parity = (bits) => (bits === 0 ? 1 : -parity(bits & (bits - 1)));

export const MATRICES = {
  "Gaussian blur": () => blur(-20, 20, (t) => bell(t, 4)),
  "box blur": () => blur(-7, 7, () => 1),
  "exponential blur": () => blur(-48, 0, (t) => Math.exp(t / 8)),
  "Ricker wavelet": () =>
    blur(-21, 21, (t) => 2 * bell(t, 4) - bell(t - 1, 4) - bell(t + 1, 4)).map((row) =>
      row.map((entry) => entry - mean(row)),
    ),
  "30 % of the samples": (random) => samplesAt(choose(Math.round(0.3 * N), N, random)),
  "four gaps": (random) => {
    const starts = upTo(4).map((k) => (k * N) / 4 + 1 + Math.floor(random.uniform() * (N / 4 - N / 16 - 1)));
    return samplesAt(upTo(N).filter((i) => starts.every((start) => i < start || i >= start + N / 16)));
  },
  "low Fourier rows": () => fourier(upTo(21)),
  "Fourier rows, mostly low": (random) =>
    fourier([0, ...choose(25, N / 2 - 1, random, (k) => 1 / (k + 1)).map((k) => k + 1)]),
  "DCT rows": (random) => choose(N / 4, N, random).map((k) => rowOf((i) => Math.cos((Math.PI * k * (i + 0.5)) / N))),
  "Hadamard rows": (random) => choose(N / 4, N, random).map((k) => rowOf((i) => parity(k & i))),
  "running sums": () => upTo(N).map((j) => rowOf((i) => Number(i <= j))),
  "means of four": () => upTo(N / 4).map((j) => rowOf((i) => Number(i >> 2 === j) / 4)),
  spectra: (random) => {
    const peaks = upTo(40).map(() => [N * random.uniform(), N * (0.01 + 0.05 * random.uniform())]);
    return upTo(85).map(() => {
      const heights = peaks.map(() => -Math.log(random.uniform()));
      return rowOf(
        (i) => sum(peaks.map(([at, width], k) => heights[k] * bell(i - at, width))) + 0.01 * random.normal(),
      );
    });
  },
  "Gaussian entries": (random) => upTo(N / 4).map(() => rowOf(() => random.normal())),
};

/** The places and heights of the jumps of Donoho and Johnstone's Blocks. */
const BLOCKS = [
  [0.1, 0.13, 0.15, 0.23, 0.25, 0.4, 0.44, 0.65, 0.76, 0.78, 0.81],
  [4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2],
];

export const SIGNALS = {
  "random steps": (random) => {
    const level = 3 * random.normal();
    return drawSignal(N, 10 / (N - 1), random, { jumps: "exact" }).x.map((value) => value + level);
  },
  Blocks: () => rowOf((i) => sum(BLOCKS[1].filter((_, k) => (i + 0.5) / N > BLOCKS[0][k]))),
};

/** Each matrix on one kind of signal, without noise and at 40 and 20 dB. The level of x does not count as signal. */
export function* structuredProblems(signal, seed) {
  for (const [matrix, make] of Object.entries(MATRICES)) {
    const random = randomStream(seed, { matrix, signal });
    const [H, x] = [make(random), SIGNALS[signal](random)];
    const level = mean(x);
    const power = mean(H.map((row) => (dot(row, x) - level * sum(row)) ** 2));
    const blind = H.every((row) => Math.abs(sum(row)) < 1e-9);
    for (const snr of [Infinity, 40, 20]) {
      const y = Float64Array.from(H, (row) => dot(row, x) + Math.sqrt(power * 10 ** (-snr / 10)) * random.normal());
      yield { matrix, H, x, y, blind };
    }
  }
}
