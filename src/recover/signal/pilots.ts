// Learns the instrument of a long record from its busiest stretches, and from its two ends.

import { median } from "../../base/statistics.ts";
import type { Edge, Taps } from "../../operators/convolution.ts";
import type { Instrument } from "../../solvers/gibbs/instrument/effects.ts";
import type { Learnt } from "../../solvers/gibbs/instrument/readings.ts";
import type { Freedom } from "../../solvers/gibbs/model.ts";
import type { Data, Sampling } from "./answer.ts";
import { type Sampled, type SamplerRun, sample, sampleWithNuisanceCheck } from "./by-gibbs.ts";

type Blur = Taps & { edge?: Edge };

const PILOTS = 3;
const lengthFor = ({ taps }: Blur): number => Math.max(256, 3 * taps.length);

/** The measurements `members`, as a problem of their own in which they have the places `rows`. */
function excerpt(
  data: Data,
  kernel: Blur,
  members: number[],
  place: (row: number) => number,
  length: number,
): SamplerRun {
  const [y, weights] = [data.y, data.weights].map((values) => Float64Array.from(members, (k) => values[k]));
  const rows = Int32Array.from(members, (k) => place(data.rows[k]));
  return { H: { ...kernel, length, rows, weights }, y, rows, weights };
}

/** Returns the stretches over which y changes most, at the kernel's own scale. */
function mostVariedStretches(data: Data, kernel: Blur): SamplerRun[] {
  const { H, y, rows, weights } = data;
  const length = lengthFor(kernel);
  const lag = Math.ceil(kernel.taps.length / 2);
  const blocks = Array.from({ length: Math.ceil(H.cols / length) }, (_, b) => ({ b, first: 0, end: 0, change: 0 }));
  rows.forEach((row, k) => {
    const block = blocks[Math.floor(row / length)];
    if (block.end === 0) block.first = k;
    block.end = k + 1;
    if (k - lag >= block.first) block.change += Math.abs(y[k] / weights[k] - y[k - lag] / weights[k - lag]);
  });
  return blocks
    .filter(({ first, end }) => end - first > 1)
    .sort((a, b) => b.change - a.change)
    .slice(0, PILOTS)
    .map(({ b, first, end }) => {
      const members = Array.from({ length: end - first }, (_, m) => first + m);
      return excerpt(data, { ...kernel, edge: "open" }, members, (row) => row - b * length, length);
    });
}

/** Returns both ends of the data as one run, with a gap between them that the kernel does not bridge. */
function bothEnds(data: Data, kernel: Blur): SamplerRun {
  const side = lengthFor(kernel) >> 1;
  const n = data.H.cols;
  const length = Math.min(2 * side + kernel.taps.length, n);
  const members = Array.from(data.rows.keys()).filter((k) => data.rows[k] < side || data.rows[k] >= n - side);
  return excerpt(data, kernel, members, (row) => (row < side ? row : row - n + length), length);
}

/** The median of what most of the pilots found. */
function consensus(pilots: Sampled[], read: (pilot: Sampled) => number | undefined): number | undefined {
  const values = pilots.flatMap((pilot) => read(pilot) ?? []);
  return values.length > pilots.length / 2 ? median(values) : undefined;
}

export interface PilotFindings {
  learnt: Learnt;
  /** For the tiles. The kernel's width and the filtered noise are fixed, and drift and counts are sampled in each. */
  freedom: Freedom;
  /** How far the level of x is in doubt because the offset is. */
  levelDoubt: number;
  sampling: Pick<Sampling, "rival" | "textureAllowed" | "plainlyNoise" | "driftAsX">;
}

export function learnFromStretches(data: Data, kernel: Blur): PilotFindings {
  const pilots = mostVariedStretches(data, kernel).map(sampleWithNuisanceCheck);
  const [stretch, filtered, drift, counts] = (["stretch", "filtered", "drift", "counts"] as const).map((effect) =>
    consensus(pilots, ({ held }) => held[effect]),
  );
  const learnt: Learnt = { edge: kernel.edge ?? "open" };
  for (const key of ["kernelWidth", "drift", "filteredNoise", "noiseGrowth"] as const) {
    const value = consensus(pilots, ({ instrument }) => instrument[key]);
    if (value !== undefined) learnt[key] = value;
  }
  if (consensus(pilots, ({ instrument }) => (instrument.betweenSamples ? 1 : undefined))) learnt.betweenSamples = true;
  const { betweenSamples } = learnt;

  // An offset differs from the level of x only at ends beyond which x is zero, so only those are sampled for it.
  const run = (kernel.edge ?? "zero") === "zero" ? bothEnds(data, kernel) : undefined;
  const known: Instrument = { edge: learnt.edge, offset: false, stretch, filtered };
  const ends =
    run && run.y.length > 1
      ? sample({ ...run, freedom: { known, betweenSamples, effects: counts === undefined ? [] : ["counts"] } })
      : undefined;
  const { edge = learnt.edge, offset } = ends?.instrument ?? {};
  const local = { drift, counts };
  return {
    learnt: { ...learnt, edge, ...(offset !== undefined && { offset }) },
    freedom: {
      known: { offset: false, filtered, ...local },
      effects: (["drift", "counts"] as const).filter((effect) => local[effect] !== undefined),
      betweenSamples,
      noOffset: true,
    },
    levelDoubt: ends && offset !== undefined ? median(ends.std) : (ends?.sampling.rival ?? 0),
    sampling: {
      rival: ends?.sampling.rival ?? 0,
      textureAllowed: consensus(pilots, ({ sampling }) => sampling.textureAllowed),
      plainlyNoise: pilots.every(({ sampling }) => sampling.plainlyNoise),
      driftAsX: median(pilots.map(({ sampling }) => sampling.driftAsX)),
    },
  };
}
