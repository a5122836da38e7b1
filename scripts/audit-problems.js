// Simulated problems for the audit. Each draws its size, matrix, signal, noise and fault independently.

import { drawSubset, indices, normals } from "../dist/base/random.js";
import { cumulative, dot, energy, mean } from "../dist/base/vector.js";
import { drawSignal } from "../dist/index.js";

const { abs, cos, exp, floor, PI, round, sin, sqrt } = Math;
const fromEntries = (m, n, entry) =>
  Array.from({ length: m }, (_, j) => new Float64Array(n).map((_zero, i) => entry(j, i)));
const gaussian = (m, n, random) => fromEntries(m, n, () => random.normal());
const some = (m, n, random) => drawSubset(indices(n), Math.min(m, n), random).sort();
const parity = (bits) => (bits === 0 ? 1 : (bits & 1 ? -1 : 1) * parity(bits >> 1));
const blur = (n, shape) => fromEntries(n, n, (j, i) => shape(i - j));
const rowsAt = (picked, n, entry) => fromEntries(picked.length, n, (j, i) => entry(picked[j], i));

const MATRICES = {
  gaussian,
  "gaussian again": gaussian,
  tall: (m, n, random) => gaussian(n + m, n, random),
  tiny: (_m, n, random) => gaussian(2 + floor(12 * random.uniform()), n, random),
  masks: (m, n, random) => fromEntries(m, n, () => Number(random.uniform() < 0.5)),
  sparse: (m, n, random) => fromEntries(m, n, () => (random.uniform() < 0.15 ? random.sign() : 0)),
  "uneven columns": (m, n, random) => fromEntries(m, n, (_j, i) => random.normal() * exp(sin(i * i))),
  "correlated columns": (m, n, random) =>
    gaussian(m, n + 3, random).map((row) =>
      row.subarray(3).map((_, i) => row[i] + row[i + 1] + row[i + 2] + row[i + 3]),
    ),
  "correlated rows": (m, n, random) =>
    gaussian(m + 1, n, random).map((row, j, all) => (j > 0 ? row.map((value, i) => 0.2 * value + all[j % 3][i]) : row)),
  "repeated rows": (m, n, random) =>
    Array(3)
      .fill(gaussian(round(m / 2), n, random))
      .flat(),
  "repeated columns": (m, n, random) => gaussian(m, n, random).map((row) => row.map((_, i) => row[i >> 1])),
  hadamard: (m, n, random) => rowsAt(some(m, n, random), n, (k, i) => parity(k & i)),
  "hadamard masks": (m, n, random) =>
    rowsAt([0, ...some(m, n - 1, random).map((k) => k + 1)], n, (k, i) => (1 + parity(k & i)) / 2),
  cosines: (m, n, random) => rowsAt(some(m, n, random), n, (k, i) => cos((PI * k * (i + 0.5)) / n)),
  "low pass": (m, n) => fromEntries(m, n, (j, i) => cos((2 * PI * ((j + 1) >> 1) * i) / n - (j % 2) * (PI / 2))),
  "gaussian blur": (_m, n, random) =>
    ((width) => blur(n, (d) => exp(-((d / width) ** 2) / 2)))(1 + 4 * random.uniform()),
  "box blur": (_m, n) => blur(n, (d) => Number(abs(d) <= 4)),
  identity: (_m, n) => blur(n, (d) => Number(d === 0)),
  subsample: (m, n, random) => rowsAt(some(m, n, random), n, (k, i) => Number(k === i)),
  "window means": (_m, n) => fromEntries(n / 4, n, (j, i) => Number(i >> 2 === j)),
  "running sums": (_m, n) => blur(n, (d) => Number(d <= 0)),
};

const steps = (share, type) => (n, random) =>
  drawSignal(n, share * (0.5 + random.uniform()), random, { jumps: "exact", type }).x;
const SIGNALS = {
  few: steps(0.02),
  "few again": steps(0.02),
  some: steps(0.05),
  "some again": steps(0.05),
  "equal steps": steps(0.04, "bernoulli"),
  many: steps(0.2),
  spikes: (n, random) => steps(0.02)(n, random).map((value) => value + (random.uniform() < 0.015 ? 3 : 0)),
  textured: (n, random) =>
    ((size) => steps(0.04)(n, random).map((value) => value + size * random.normal()))(0.03 + 0.3 * random.uniform()),
  smooth: (n, random) =>
    ((turns) => new Float64Array(n).map((_, i) => sin((turns * i) / n)))(1 + 15 * random.uniform()),
  walk: (n, random) => cumulative(normals(n, random)).subarray(1),
  white: normals,
  constant: (n) => new Float64Array(n),
};

const NOISES = {
  normal: (random) => random.normal(),
  "normal again": (random) => random.normal(),
  heavy: (random) => random.normal() / sqrt(energy(normals(3, random))),
  uneven: (random, j) => random.normal() * (j % 5 === 0 ? 2.1 : 0.3),
  drifting: (random, j) => sin(j / 7) + 0.7 * random.normal(),
};

const FAULTS = {
  outlier: (y, size, random) => y.with(floor(y.length * random.uniform()), y[0] + 10 * size),
  clipped: (y) => ((most) => y.map((value) => Math.min(value, most)))(y.toSorted()[floor(0.85 * y.length)]),
  offset: (y, size) => y.map((value) => value + 3 * size),
};

export function drawProblem(random) {
  const pick = (choices) => choices[floor(choices.length * random.uniform())];
  const [matrix, signal, noise] = [MATRICES, SIGNALS, NOISES].map((kinds) => pick(Object.keys(kinds)));
  const [n, rate, snr] = [
    pick([64, 128, 256]),
    pick([0.15, 0.3, 0.5, 0.75]),
    pick([Infinity, Infinity, 60, 40, 30, 20, 10]),
  ];
  let fault = pick([...Array(16).fill("none"), "wrong H", ...Object.keys(FAULTS)]);
  const level = pick([0, 1, 5]) || Number(signal === "constant");
  const x = SIGNALS[signal](n, random).map((value) => value + level);
  let H = MATRICES[matrix](round(rate * n), n, random);
  const centre = signal === "constant" ? 0 : mean(x);
  const size = sqrt(
    mean(
      H.map(
        (row) =>
          dot(
            row,
            x.map((value) => value - centre),
          ) ** 2,
      ),
    ),
  );
  let y = Float64Array.from(H, (row, j) => dot(row, x) + size * 10 ** (-snr / 20) * NOISES[noise](random, j));
  // A constant through rows that sum to zero makes no y at all, and its rounding errors are no signal.
  if (size < 1e-9 && signal === "constant") y.fill(0);
  // Through a blur or a transform, an offset gives the y of another x, so no method could know.
  if (fault === "offset" && !/^(gaussian( again)?|tall|sparse|uneven columns)$/.test(matrix)) fault = "none";
  if (fault === "wrong H") H = gaussian(H.length, n, random);
  else if (fault !== "none") y = FAULTS[fault](y, size, random);
  return { name: [`${matrix} ${H.length}x${n}`, signal, `${snr} dB ${noise}`, fault].join(", "), H, x, y };
}
