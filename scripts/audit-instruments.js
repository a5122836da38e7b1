// Simulated instruments for the audit. Each draws its imperfections independently, and recover is told of none of them.
import { normals } from "../dist/base/random.js";
import { cumulative, dot, mean, sum } from "../dist/base/vector.js";

const { abs, ceil, exp, floor, max, PI, round, sin, sqrt } = Math;

/** The scene is drawn this much finer than it is sampled, and this many samples beyond each end. */
const [FINE, BEYOND] = [5, 50];

const SHAPES = [(t) => exp((-t * t) / 2), (t) => max(1 - abs(t) / 2.4, 0), (t) => 1 / (1 + (t * t) / 4) ** 4];

function kernelOf(shape, width) {
  const half = ceil(5 * width);
  const taps = new Float64Array(2 * half + 1).map((_, t) => shape((t - half) / width));
  return taps.map((tap) => tap / sum(taps));
}

function blurred(x, taps) {
  const half = taps.length >> 1;
  return x.map((_, j) => sum(taps.map((tap, t) => tap * (x[j + half - t] ?? 0))));
}

/** Steps of 0.2 to 1, at least six samples apart. The entry at a jump between samples is the mean over its sample. */
function sceneOf(length, between, random) {
  const fine = new Float64Array(FINE * length);
  for (let at = 0, level = random.uniform(); at < fine.length; ) {
    fine.fill(level, at);
    const dwell = 6 + 60 * random.uniform();
    at += between ? round(FINE * dwell) : FINE * round(dwell);
    const step = 0.2 + 0.8 * random.uniform();
    level += level > step ? -step : step;
  }
  return new Float64Array(length).map((_, i) => mean(fine.subarray(FINE * i, FINE * (i + 1))));
}

function throughKernel(n, has, noise, random) {
  const [shape, width] = [SHAPES[floor(3 * random.uniform())], 1.2 + 2.5 * random.uniform()];
  const [open, level] = [has("open ends", 0.5), 3 * random.uniform()];
  const scene = sceneOf(n + 2 * BEYOND, has("between samples"), random).map((value, i) => {
    if (open) return value + level;
    return i >= BEYOND && i < BEYOND + n ? value : 0;
  });
  const texture = has("filtered noise") ? 2 * noise : 0;
  const truth = kernelOf(shape, has("kernel width") ? width * exp(0.4 * (random.uniform() - 0.5)) : width);
  const rough = scene.map((value) => value + texture * random.normal());
  const [x, clean] = [scene, blurred(rough, truth)].map((values) => values.slice(BEYOND, -BEYOND));
  // Through open ends, an offset is the y of another x, so no method could know.
  const offset = !open && has("offset", 0.3) ? 0.5 + 2 * random.uniform() : 0;
  return { H: { kernel: kernelOf(shape, width) }, x, clean, offset, gain: texture ? 0.1 : 1 };
}

function throughMatrix(n, has, random) {
  const x = sceneOf(n, false, random);
  const entry = has("masks", 0.5) ? () => Number(random.uniform() < 0.5) : () => random.normal() / 2;
  if (has("running sums", 0.3)) {
    const H = Array.from(x, (_, j) => x.map((_value, i) => Number(i <= j)));
    return { H, x, clean: cumulative(x).subarray(1), offset: has("offset", 0.7) ? 50 * random.normal() : 0, gain: 5 };
  }
  const H = Array.from({ length: round(0.4 * n) }, () => x.map(entry));
  const offset = has("offset", 0.4) ? 10 * random.normal() : 0;
  return { H, x, clean: Float64Array.from(H, (row) => dot(row, x)), offset, gain: 6 };
}

export function drawImperfect(random) {
  const faults = [];
  const has = (fault, probability = 0.2) => random.uniform() < probability && faults.push(fault) > 0;
  const [n, noise] = [150 + floor(150 * random.uniform()), 0.004 + 0.02 * random.uniform()];
  const kernel = random.uniform() < 0.75;
  const { H, x, clean, offset, gain } = kernel ? throughKernel(n, has, noise, random) : throughMatrix(n, has, random);

  const [least, most] = [Math.min(...clean), Math.max(...clean)];
  const [counts, uneven] = [has("counts"), has("sigma")];
  const known = clean.map(() => gain * noise * (uneven ? exp(random.normal() / 2) : 1));
  const grown = known.map((size, j) => size * (counts ? 2 * sqrt(0.02 + (clean[j] - least) / (most - least)) : 1));
  const [size, phase] = [has("drift", 0.15) ? 0.1 * max(gain, 1) : 0, 2 * PI * random.uniform()];
  const wander = clean.map((_, j) => size * sin((4 * j) / clean.length + phase));
  const draws = normals(clean.length, random);
  const y = clean.map((value, j) => value + offset + wander[j] - mean(wander) + grown[j] * draws[j]);
  return { name: [kernel ? "kernel" : "matrix", ...faults].join(", "), H, x, y, sigma: uneven ? grown : undefined };
}
