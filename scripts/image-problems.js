// Simulated problems for `recoverImage`. Each scene is measured on a grid four times as fine as the image, and is drawn apart from
// the product's own operators, but for the projector.

import { rootMeanSquare, sum } from "../dist/base/vector.js";
import { drawImage, randomStream } from "../dist/index.js";
import { sinogramOf } from "../dist/operators/images/projector.js";
import { phantom } from "../dist/signals/images/phantom.js";
import { blockMeans, paint } from "../dist/signals/images/pixels.js";
import { KSPACE_FAULTS, SCAN_FAULTS } from "./image-faults.js";

const { cos, exp, floor, hypot, PI, sin } = Math;
const FINE = 4;
const list = (count, entry) => Array.from({ length: count }, (_, k) => entry(k));
const pick = (random, choices) => choices[floor(random.uniform() * choices.length)];

/** An object in air: a turned phantom or a disc of cells, perhaps shaded or grainy. */
export function drawScene(n, random, kind = pick(random, ["phantom", "cells", "cells", "shaded", "grainy"])) {
  const [turn, zoom] = [2 * PI * random.uniform(), 1.1 + 0.2 * random.uniform()];
  const sides = [FINE * n, FINE * n];
  const head = phantom.draw();
  const cells = drawImage(sides, random, { type: "cells", cells: pick(random, [8, 20, 50]) }).x;
  const waves = list(12, () => [0, 1, 2].map(() => random.normal() * (kind === "grainy" ? 25 : 3)));
  const texture = (u, v) => exp(0.06 * sum(waves.map(([a, b, c]) => sin(a * u + b * v + c))));
  const outline = paint((u, v) => {
    const level =
      kind === "cells"
        ? Number(hypot(u, v) < 0.8)
        : head(zoom * (u * cos(turn) + v * sin(turn)), zoom * (u * sin(turn) - v * cos(turn)));
    return level && (kind === "shaded" || kind === "grainy") ? level * texture(u, v) : level;
  }, sides);
  const scene = kind === "cells" ? outline.map((inside, k) => inside * exp(0.5 * cells[k])) : outline;
  return { scene, x: blockMeans(scene, sides, FINE), kind };
}

function noisy(values, snr, random) {
  const deviation = rootMeanSquare(values) * 10 ** (-snr / 20);
  return Float64Array.from(values, (value) => value + deviation * random.normal());
}

/** The centred transform of a complex scene at the n x n lowest frequencies, by its definition, one axis and then the other. */
function spectrumOf([re, im], n) {
  const fine = FINE * n;
  const angles = list(n, (k) =>
    list(fine, (i) => (-2 * PI * (k - (n >> 1)) * ((i + 0.5) / FINE - 0.5 - (n >> 1))) / n),
  );
  const [cosines, sines] = [cos, sin].map((wave) => angles.map((row) => row.map(wave)));
  const alongRows = ([a, b], count) => {
    const out = [new Float64Array(n * count), new Float64Array(n * count)];
    for (let row = 0; row < count; row++)
      for (let k = 0; k < n; k++)
        for (let i = 0, at = row * fine; i < fine; i++, at++) {
          out[0][k * count + row] += a[at] * cosines[k][i] - b[at] * sines[k][i];
          out[1][k * count + row] += a[at] * sines[k][i] + b[at] * cosines[k][i];
        }
    return out;
  };
  return alongRows(alongRows([re, im], fine), n).map((part) => part.map((value) => value / (n * FINE ** 2)));
}

export function mriProblem(n, random, { rate, pattern, snr, kind }) {
  const { scene } = drawScene(n, random, kind);
  const [a, b, c, d] = list(4, () => random.normal());
  const phase = paint((u, v) => a + b * u + c * v + d * (u * u + v * v), [FINE * n, FINE * n]);
  const parts = [cos, sin].map((wave) => scene.map((value, k) => value * wave(phase[k])));
  const [values, imaginary] = spectrumOf(parts, n).map((part) => noisy(part, snr, random));
  const delay = (distance) => -Math.log(1 - random.uniform()) * (distance < 3 ? 0 : distance ** 2);
  const ofRows = list(n, (k) => delay(Math.abs(k - (n >> 1))));
  const delays = list(n * n, (k) =>
    pattern === "rows" ? ofRows[floor(k / n)] : delay(hypot(floor(k / n) - (n >> 1), (k % n) - (n >> 1))),
  );
  const latest = delays.toSorted((p, q) => p - q)[floor(rate * n * n)];
  const mask = { rows: n, cols: n, values: Float64Array.from(delays, (one) => Number(one <= latest)) };
  const truth = parts.map((part) => blockMeans(part, [FINE * n, FINE * n], FINE));
  return { input: { kspace: { rows: n, cols: n, values, imaginary }, mask }, truth };
}

/** `axisError` is added to the axis that is stated. Without one, none is stated. */
export function ctProblem(n, random, { views, span, fan, snr, axisError, kind }) {
  const { scene, x } = drawScene(n, random, kind);
  const [bins, start] = [Math.round(1.25 * n), 360 * random.uniform()];
  const axis = (bins - 1) / 2 + 2 * random.normal();
  const angles = list(views, (view) => start + (span * view) / views);
  const scan = {
    angles: angles.map((angle) => (angle * PI) / 180),
    bins,
    axis,
    pixel: 1 / FINE,
    source: fan ? 3 * n : Infinity,
  };
  const sinogram = {
    rows: views,
    cols: bins,
    values: noisy(sinogramOf(scene, [FINE * n, FINE * n], scan), snr, random),
  };
  const beam = fan ? { sourceDistance: 3 * n, detectorDistance: 6 * n, binWidth: 2 } : {};
  const stated = axisError === undefined ? {} : { axis: axis + axisError };
  return { input: { sinogram, angles, size: n, pixelWidth: 1, ...beam, ...stated }, truth: [x], axis };
}

/** The kernel is the track of a shaking hand. The one that is handed over is `stretch` times as large, so -1 reverses it. */
export function blurProblem(n, random, { snr, stretch = 1, kind }) {
  const { scene, x } = drawScene(n, random, kind);
  const [bend, heading] = [2 + 2 * random.uniform(), 2 * PI * random.uniform()];
  const track = list(60, (k) => [cos, sin].map((wave) => 3 * (k / 60) ** 0.7 * wave(heading + (bend * k) / 60)));
  const clamped = (k) => Math.min(Math.max(Math.round(k), 0), FINE * n - 1);
  const shifts = track.map((place) => place.map((value) => FINE * value));
  const smeared = scene.map(
    (_, k) =>
      sum(
        shifts.map(([i, j]) => scene[clamped(floor(k / (FINE * n)) - i) * FINE * n + clamped((k % (FINE * n)) - j)]),
      ) / 60,
  );
  const tent = (distance) => Math.max(1 - Math.abs(distance), 0);
  const taps = list(
    121,
    (k) => sum(track.map(([i, j]) => tent(floor(k / 11) - 5 - stretch * i) * tent((k % 11) - 5 - stretch * j))) / 60,
  );
  const values = noisy(blockMeans(smeared, [FINE * n, FINE * n], FINE), snr, random);
  return {
    input: { measurements: { rows: n, cols: n, values }, kernel: { rows: 11, cols: 11, values: taps } },
    truth: [x],
  };
}

/** Each row sums some pixels at random, as a single-pixel camera's mask does. */
export function matrixProblem(n, random, { rate, density, snr, kind }) {
  const { x } = drawScene(n, random, kind);
  const matrix = list(Math.round(rate * n * n), () => x.map(() => Number(random.uniform() < density)));
  const measurements = noisy(
    matrix.map((row) => sum(row.map((entry, i) => entry * x[i]))),
    snr,
    random,
  );
  return { input: { matrix, measurements, shape: [n, n] }, truth: [x] };
}

const FAMILIES = {
  "k-space": (r, snr) => [
    mriProblem,
    { snr, rate: pick(r, [0.1, 0.2, 0.35, 0.5, 0.7]), pattern: pick(r, ["rows", "points"]) },
  ],
  "CT, axis found": (r, snr) => [
    ctProblem,
    { snr, views: pick(r, [8, 16, 30, 45, 90, 180]), span: pick(r, [180, 360]), fan: r.sign() > 0 },
  ],
  "CT, axis right": (r, snr) => [
    ctProblem,
    { snr, views: pick(r, [8, 16, 30, 45]), span: pick(r, [60, 120, 180]), fan: r.sign() > 0, axisError: 0 },
  ],
  "CT, axis wrong": (r, snr) => [
    ctProblem,
    {
      snr,
      views: pick(r, [16, 30, 45]),
      span: pick(r, [120, 180, 180, 360]),
      fan: r.sign() > 0,
      axisError: r.sign() * pick(r, [0.25, 0.5, 1, 2]),
    },
  ],
  "blur, kernel right": (_, snr) => [blurProblem, { snr }],
  "blur, kernel wrong": (r, snr) => [blurProblem, { snr, stretch: pick(r, [-1, -1, 0.6, 1.3]) }],
  matrix: (r, snr) => [matrixProblem, { snr, rate: pick(r, [0.15, 0.3, 0.5, 0.7]), density: pick(r, [0.002, 0.01]) }],
  "CT, with a fault": (r, snr) => {
    const fault = pick(r, Object.keys(SCAN_FAULTS));
    const fan = fault === "a reversed fan" || r.sign() > 0;
    return [
      (...given) => SCAN_FAULTS[fault](ctProblem(...given), r),
      { snr, fault, fan, views: pick(r, [16, 30, 45, 90]), span: pick(r, [180, 360]) },
    ];
  },
  "k-space, with a fault": (r, snr) => {
    const fault = pick(r, Object.keys(KSPACE_FAULTS));
    return [
      (...given) => KSPACE_FAULTS[fault](mriProblem(...given), r),
      { snr, fault, rate: pick(r, [0.35, 0.5, 0.7]), pattern: pick(r, ["rows", "points"]) },
    ];
  },
};

export function auditProblem(seed, index) {
  const random = randomStream(seed, { index });
  const names = Object.keys(FAMILIES);
  const family = names[index % names.length];
  const [draw, options] = FAMILIES[family](random, pick(random, [20, 30, 40, 50, 60]));
  return { family, options, ...draw(family.startsWith("CT") || draw === matrixProblem ? 48 : 64, random, options) };
}
