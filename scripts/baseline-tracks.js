// Simulated tracks whose baseline is not flat, and flat ones that could be taken for them. The white noise has unit size.
import { randomStream } from "../dist/index.js";
import { hitsOf } from "./dense-tracks.js";

function walk(random, size) {
  let level = 0;
  return () => {
    level += size * random.normal();
    return level;
  };
}

const between = (random, low, high) => low + (high - low) * random.uniform();

function cycle(random) {
  const [period, phase, size] = [between(random, 12, 60), random.uniform(), between(random, 3, 10)];
  return (i) => size * Math.sin(2 * Math.PI * (i / period + phase));
}

function slope(random) {
  const rise = random.sign() * between(random, 0.01, 0.1);
  return (i) => rise * i;
}

function decay(random) {
  const [height, life] = [between(random, 30, 150), between(random, 80, 250)];
  return (i) => height * Math.exp(-i / life);
}

const flat = () => () => 0;

/** Each kind has a baseline, a number of steps, and their height. With `rising`, every step goes up. */
export const KINDS = {
  "A slope with two steps": { baseline: slope, steps: 2, height: 5 },
  "A smooth decay": { baseline: decay, steps: 0 },
  "A slow random walk": { baseline: (random) => walk(random, between(random, 0.05, 0.25)), steps: 0 },
  "The same with one step": { baseline: (random) => walk(random, between(random, 0.05, 0.25)), steps: 1, height: 5 },
  "Steps under a cycle": { baseline: cycle, steps: 3, height: 5 },
  "A true staircase": { baseline: flat, steps: 14, height: 4, rising: true },
  "A step every 19 points": { baseline: flat, steps: 31, height: 5 },
  "Four steps of two noise levels": { baseline: flat, steps: 4, height: 2 },
  "Four of one noise level": { baseline: flat, steps: 4, height: 1 },
};

export function baselineTrack(kind, seed, n = 600) {
  const { baseline, steps, height, rising } = KINDS[kind];
  const random = randomStream(seed, { kind });
  const truth = Array.from({ length: steps }, (_, k) =>
    Math.round((n * (k + between(random, 0.7, 1.3))) / (steps + 1)),
  );
  const drift = baseline(random);
  let level = 0;
  const values = Array.from({ length: n }, (_, i) => {
    if (truth.includes(i)) level += height * (rising ? 1 : random.sign());
    return level + drift(i) + random.normal();
  });
  return { values, truth };
}

/** Counts the steps, those found within five probes, the false calls, and the calls that the probabilities claim to be right. */
export function scoreKind(kind, seeds, segment, n) {
  const total = { steps: 0, found: 0, false: 0, claimed: 0 };
  for (const seed of seeds) {
    const { values, truth } = baselineTrack(kind, seed, n);
    const { breakpoints } = segment(values);
    const found = hitsOf(
      breakpoints.map(({ index }) => index),
      truth,
      5,
    );
    total.steps += truth.length;
    total.found += found;
    total.false += breakpoints.length - found;
    for (const { probability } of breakpoints) total.claimed += probability;
  }
  return total;
}
