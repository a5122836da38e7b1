// Puts y and a kernel on one evenly spaced axis. Its origin, step and direction come from their files, where those give them.

import { InputError, type Note } from "../../base/errors.ts";
import { significant } from "../../base/rounding.ts";
import { interpolate, median, sortedQuantile } from "../../base/statistics.ts";
import { differences, maxAbs, sum } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import type { Axis, Measurements } from "../../io/arrays/index.ts";
import { formatPosition, plain } from "../../io/table/index.ts";
import { centreOf } from "../../operators/convolution.ts";
import { isCentred } from "../../recover/signal/origin.ts";
import type { Kernel, Origin } from "../../recover/signal/problem-input.ts";

/** The share of a step by which a place may be off the grid, as rounding or the lengths of months put it. */
const OFF_GRID = 0.4;
/** The grid may have this many times as many places as y has rows. */
const MOST_PLACES = 10;
/** Two steps that differ by less than this share are the same. */
const SAME_STEP = 0.02;

/** The step of rising places, of which some may be absent. */
function stepOf(places: Float64Array): number {
  const steps = differences(places).sort();
  const short = sortedQuantile(steps, 0.1);
  return median(steps.filter((step) => step <= 1.5 * short));
}

/** Returns the places with each missing one put evenly between its neighbours. At the ends it stays missing. */
function filledIn(places: Float64Array): Float64Array {
  const filled = places.slice();
  for (let i = 1, known = 0; i < places.length; i++) {
    if (Number.isNaN(places[i])) continue;
    for (let k = known + 1; k < i; k++)
      filled[k] = places[known] + ((k - known) / (i - known)) * (places[i] - places[known]);
    known = i;
  }
  return filled;
}

/** Returns y on an even grid, with a missing value for each absent row. Its axis rises, unless the kernel's taps can only be in the order of its rows. */
export function onGrid(y: Measurements, kernel: Measurements, note: Note): Measurements {
  const { axis } = y;
  const given = axis?.values;
  if (!axis || !given || given.length < 2) return y;
  const places = filledIn(given);
  const unplaced = places.findIndex(Number.isNaN);
  if (unplaced >= 0) throw new InputError(`"${axis.name}" is missing in row ${unplaced + 1}, at the end of the data`);
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const step = stepOf(Float64Array.from(order, (i) => places[i]));
  const slots: number[] = [];
  for (const [k, i] of order.entries()) {
    const steps = k === 0 ? 1 : (places[i] - places[order[k - 1]]) / step;
    if (
      !(Math.round(steps) >= 1 && Math.abs(steps - Math.round(steps)) <= OFF_GRID) ||
      slots.length + steps > MOST_PLACES * places.length
    )
      throw new InputError(
        `a kernel needs evenly spaced rows, and "${axis.name}" goes from ${axis.places[order[k - 1]]} to ${axis.places[i]}; resample y, or remove that column to take the rows as they are`,
      );
    for (let absent = 1; absent < Math.round(steps); absent++) slots.push(-1);
    slots.push(i);
  }
  if (slots.length > places.length)
    note(`"${axis.name}" skips ${counted(slots.length - places.length, "step")}, where y was taken as missing`);
  const falls = order[0] > order[order.length - 1];
  if (falls && !axis.isTime && !kernel.axis?.values) slots.reverse();
  else if (slots.some((i, k) => i >= 0 && i < slots[k - 1])) note(`sorted the rows by "${axis.name}"`);
  const pick = (all: Float64Array): Float64Array => Float64Array.from(slots, (i) => all[i]);
  const values = filledIn(pick(places));
  const shown = axis.clock
    ? slots.map((i, k) => String(axis.places[i] || formatPosition(values[k], axis.clock)))
    : values.map((value, k) => (Number.isFinite(given[slots[k]]) ? value : significant(value, 12)));
  return {
    ...y,
    real: pick(y.real),
    imaginary: y.imaginary && pick(y.imaginary),
    rows: slots.map((i) => y.rows[i] ?? -1),
    axis: { ...axis, places: shown, values },
  };
}

const isSymmetric = (taps: Float64Array): boolean =>
  maxAbs(taps.map((tap, t) => Math.abs(tap) - Math.abs(taps[taps.length - 1 - t]))) < 0.05 * maxAbs(taps);

/** Returns the place of no delay on a kernel's axis, if the axis gives one. An index or a wavelength does not. */
function zeroOn({ name, isTime }: Axis, lags: number[], taps: Float64Array): number | undefined {
  const last = lags[lags.length - 1];
  if ((lags[0] < 0 && last >= 0) || /^(lag|delay|tau|offset)/i.test(name)) return 0;
  // Times from zero may as well count the taps of a centred kernel.
  return isTime && lags[0] === 0 && !isCentred(taps) ? 0 : undefined;
}

/** Returns a kernel's taps at the steps of y's axis, in its direction, with their origin. */
export function alignKernel(
  { name, real, axis }: Measurements,
  ofY: Axis | undefined,
  origin: Origin | undefined,
  note: Note,
): Kernel {
  if (name === "0" && !axis && !isSymmetric(real))
    throw new InputError('its first line, "0", could be a header or a tap; write a name or 0.0 in its place');
  const given = axis?.values?.subarray(0, real.length);
  if (!axis || !given || given.length < 2) return { kernel: real, origin };
  if (given.some(Number.isNaN))
    throw new InputError(`"${axis.name}" is missing in row ${given.findIndex(Number.isNaN) + 1}`);
  const order = [...given.keys()].sort((a, b) => given[a] - given[b]);
  const lags = order.map((t) => given[t]);
  const taps = order.map((t) => real[t]);
  if (typeof origin === "number" && origin >= real.length) return { kernel: real, origin };
  const stated = typeof origin === "number" ? given[origin] : origin && lags[origin === "causal" ? 0 : centreOf(taps)];
  const zero = stated ?? zeroOn(axis, lags, Float64Array.from(taps));
  if (zero !== undefined && stated === undefined) note(`took its origin from "${axis.name}"`);

  const ownStep = stepOf(Float64Array.from(lags));
  const places = ofY?.values;
  const rowStep = places ? Math.abs(median(differences(places))) : ownStep;
  const shareUnit = plain(axis.name) === plain(ofY?.name ?? "") && axis.name !== "1";
  // Under another name than y's axis, steps of 1 count rows.
  const countsRows = !shareUnit && ownStep === 1;
  const step = countsRows || Math.abs(ownStep / rowStep - 1) < SAME_STEP ? ownStep : rowStep;
  const steps = `"${axis.name}" steps by ${significant(ownStep, 4)}, and y's "${ofY?.name}" by ${significant(rowStep, 4)}${ofY?.clock ? " ms" : ""}`;
  if (!(ownStep > 0)) throw new InputError(`"${axis.name}" repeats its values`);
  if (step !== ownStep && !shareUnit)
    throw new InputError(
      `${steps}; give the two columns one name if they have one unit, or remove the kernel's if each tap is one row of y`,
    );
  if (step !== ownStep) note(`${steps}, so the kernel was resampled`);

  // With no origin given, the grid passes through the centre, and the kernel must then be centred.
  const anchor = zero ?? lags[centreOf(taps)];
  const [low, high] = [lags[0], lags[lags.length - 1]].map((lag) => (lag - anchor) / step);
  const first = Math.min(Math.ceil(low - OFF_GRID), 0);
  const length = Math.max(Math.floor(high + OFF_GRID), 0) - first + 1;
  if (length > MOST_PLACES * Math.max(taps.length, places?.length ?? 0))
    throw new InputError(`"${axis.name}" lies far from zero; give --origin`);
  const unchanged =
    length === taps.length &&
    step === ownStep &&
    lags.every((lag, t) => Math.abs((lag - anchor) / step - first - t) < 0.1);
  const sampled = Float64Array.from({ length }, (_, t) => {
    if (unchanged) return taps[t];
    return first + t < low - OFF_GRID || first + t > high + OFF_GRID
      ? 0
      : interpolate(lags, taps, anchor + (first + t) * step);
  });
  const gain = step === ownStep ? 1 : sum(taps.map(Math.abs)) / sum(sampled.map(Math.abs));
  if (zero === undefined && !isCentred(Float64Array.from(taps))) return { kernel: taps };
  return { kernel: sampled.map((tap) => gain * tap), origin: Math.abs(first) };
}
