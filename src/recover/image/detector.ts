// From what a real detector reads to line integrals. A ray that cannot be used becomes NaN.

import { InputError } from "../../base/errors.ts";
import { median, sortedQuantile } from "../../base/statistics.ts";
import { mean, sum } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { transposedPixels } from "./acquisition.ts";
import { airLevel, viewsOf } from "./axis.ts";

const { abs, log, max, min } = Math;

const mapped = (sinogram: DenseEntries, change: (value: number, ray: number) => number): DenseEntries => ({
  ...sinogram,
  values: sinogram.values.map(change),
});

/** Returns the sinogram with each missing ray put on the line between its neighbours in the view. */
export function interpolated(sinogram: DenseEntries): DenseEntries {
  const filled = mapped(sinogram, (value) => value);
  for (const view of viewsOf(filled)) {
    for (let bin = 0, known = -1; bin <= view.length; bin++) {
      if (Number.isNaN(view[bin])) continue;
      const from = view[known] ?? view[bin];
      const to = view[bin] ?? from;
      for (let k = known + 1; k < bin; k++) view[k] = from + ((to - from) * (k - known)) / (bin - known);
      known = bin;
    }
  }
  return filled;
}

/** The median of each ray and up to two on each side of it. It keeps edges and slopes, and erases spikes of one or two bins. */
function runningMedian(sinogram: DenseEntries): DenseEntries {
  const smooth = interpolated(sinogram);
  const last = sinogram.cols - 1;
  for (const view of viewsOf(smooth)) {
    const reach = (bin: number): number => min(bin, last - bin, 2);
    view.set(view.map((_, bin) => median(view.subarray(bin - reach(bin), bin + reach(bin) + 1))));
    // Tukey's rule for the ends.
    for (const [end, next, after] of last < 2
      ? []
      : [
          [0, 1, 2],
          [last, last - 1, last - 2],
        ])
      view[end] = median([view[end], view[next], 3 * view[next] - 2 * view[after]]);
  }
  return smooth;
}

/** Returns a function that gives a flat or a dark field at each ray. It has a value for each ray, or frames that are averaged. */
function fieldOf(given: DenseEntries, name: string, { rows, cols }: DenseEntries): (ray: number) => number {
  const frames = given.cols === cols ? given : transposedPixels(given);
  if (frames.cols !== cols)
    throw new InputError(`the ${name} field is ${given.rows} x ${given.cols}, and the detector has ${cols} bins`);
  if (frames.rows === rows) return (ray) => frames.values[ray];
  const means = viewsOf(transposedPixels(frames)).map(mean);
  return (ray) => means[ray % cols];
}

export interface Fields {
  /** What the detector reads with no object, and with no beam. */
  flat?: DenseEntries;
  dark?: DenseEntries;
}

/** A reading of no light has no logarithm. */
const attenuation = (count: number, air: number): number => (count > 0 && air > 0 ? log(air / count) : Number.NaN);

/** An object adds to a line integral, and takes from a count. So if air, at the detector's ends, is near the top, these are not line integrals. */
function asLineIntegrals(sinogram: DenseEntries, { flat, dark }: Fields, notes: string[]): DenseEntries {
  const darkAt = dark ? fieldOf(dark, "dark", sinogram) : (): number => 0;
  const counts = mapped(sinogram, (value, ray) => value - darkAt(ray));
  if (flat) {
    const flatAt = fieldOf(flat, "flat", sinogram);
    return mapped(counts, (count, ray) => attenuation(count, flatAt(ray) - darkAt(ray)));
  }
  const sorted = interpolated(counts).values.sort();
  if (sorted[0] === sorted[sorted.length - 1]) throw new InputError("the sinogram is constant");
  const smooth = runningMedian(counts).values.sort();
  const air = airLevel(interpolated(counts));
  const [low, high] = [0.01, 0.99].map((share) => sortedQuantile(smooth, share));
  if (!dark && (high - air >= air - low || mean(smooth) >= air)) return counts;
  if (air <= -low) {
    notes.push("the sinogram is negative where the object is, so its sign was changed");
    return mapped(counts, (value) => -value);
  }
  notes.push(
    `the sinogram is brightest in air, so it was taken as counts, and turned into -ln(count / ${Number(air.toPrecision(4))})`,
  );
  return mapped(counts, (count) => attenuation(count, air));
}

/** A spike stands out from its running median by this many deviations of the noise, and by this share of the sinogram's height. */
const SPIKE = { deviations: 6, height: 0.05 };
/** A bin is stuck if it has a spike in this share of the views. */
const STUCK = 0.8;
/** A centred pipe has a spike in every view too, but one of under this share of the height. */
const PIPE = 0.5;

/**
 * Returns the rays that no object could have made. A thin part of the object makes a spike too, but one that moves from view to view,
 * and leaves every view with the same sum. A faulty ray is a spike that stays in its bin, lies below air, or changes its view's sum.
 */
function faultyRays(sinogram: DenseEntries): boolean[] {
  const { rows, cols } = sinogram;
  const filled = interpolated(sinogram);
  const smooth = runningMedian(sinogram);
  const air = airLevel(smooth);
  const height = sortedQuantile(smooth.values.toSorted(), 0.99) - air;
  const { values } = filled;
  const noise =
    sortedQuantile(values.map((value, ray) => abs(2 * value - values[ray - 1] - values[ray + 1]) || 0).sort(), 0.25) /
    0.78;
  const least = max(SPIKE.deviations * noise, SPIKE.height * height);
  const spikes = mapped(sinogram, (value, ray) =>
    abs(value - smooth.values[ray]) > least ? value - smooth.values[ray] : 0,
  );

  const stuck = viewsOf(transposedPixels(spikes)).map(
    (own) => own.filter(Boolean).length >= STUCK * rows && (median(own) < 0 || median(own) > PIPE * height),
  );
  const sums = viewsOf(mapped(filled, (value, ray) => (stuck[ray % cols] ? smooth.values[ray] : value))).map(sum);
  const excess = sums.map((own, view) => own - median(sums.slice(max(min(view - 3, rows - 7), 0)).slice(0, 7)));
  const scatter = max(median(excess.map(abs)) / 0.6745, noise * Math.sqrt(cols));
  return Array.from(spikes.values, (spike, ray) => {
    const added = excess[Math.floor(ray / cols)] * Math.sign(spike);
    const changesSum = added > max(abs(spike) / 2, 4 * scatter) && abs(spike) > added / 4;
    return stuck[ray % cols] || (spike !== 0 && (values[ray] < air - least || changesSum));
  });
}

/** Air is level: across the outer bins it changes by under this share of the sinogram's height. */
const LEVEL = 0.02;
/** A level under this share of the height is left as it is. */
const NEGLIGIBLE = 0.003;

/** Returns the level of air, if the detector's ends see air, and it is not zero. */
function raisedAir(sinogram: DenseEntries): number {
  const views = viewsOf(sinogram);
  const air = airLevel(sinogram);
  const height = sortedQuantile(sinogram.values.toSorted(), 0.99) - air;
  const inset = max(1, sinogram.cols >> 5);
  const rises = views.flatMap((view) => [view[inset] - view[0], view[view.length - 1 - inset] - view[view.length - 1]]);
  const scatter = median(views.flatMap((view) => [abs(view[0] - air), abs(view[view.length - 1] - air)]));
  const error = (2 * scatter) / Math.sqrt(rises.length);
  const isAir = abs(median(rises)) < LEVEL * height && scatter < 2 * median(rises.map(abs)) + NEGLIGIBLE * height;
  return isAir && abs(air) > max(NEGLIGIBLE * height, 3 * error) ? air : 0;
}

/** More missing rays than this share leave too little to find the rest by. */
const MOST_MISSING = 0.5;

export function lineIntegrals(readings: DenseEntries, fields: Fields, notes: string[]): DenseEntries {
  if (readings.values.filter(Number.isNaN).length > MOST_MISSING * readings.values.length)
    throw new InputError("most rays of the sinogram are missing");
  const converted = asLineIntegrals(readings, fields, notes);
  const faulty = faultyRays(converted);
  const sound = mapped(converted, (value, ray) => (faulty[ray] ? Number.NaN : value));
  const missing = sound.values.filter(Number.isNaN).length;
  if (missing > MOST_MISSING * sound.values.length)
    throw new InputError("most rays of the sinogram have no light; are the flat and dark fields right?");
  if (missing > 0) notes.push(`left out ${counted(missing, "ray")} as missing, dead or saturated`);
  const air = raisedAir(interpolated(sound));
  if (air !== 0) notes.push(`air reads ${Number(air.toPrecision(4))}, which was taken off`);
  return mapped(sound, (value) => value - air);
}
