// Which entries of k-space are samples: those of a mask, or else those that hold more than rounding or noise.
import { InputError } from "../../base/errors.ts";
import type { ImageShape } from "../../base/shape.ts";
import { median, sortedQuantile } from "../../base/statistics.ts";
import { dot, maxAbs, mean, sum } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { painted, type Raster, realPixelsIn, rolled, transposedPixels } from "./acquisition.ts";
import { viewsOf as rowsOf } from "./axis.ts";

export const halves = (shape: ImageShape): number[] => shape.map((side) => side >> 1);

export function readMask(given: Raster, [height, width]: ImageShape): DenseEntries {
  const { rows, cols, values } = realPixelsIn(given, "mask");
  if (rows !== height || cols !== width)
    throw new InputError(
      `the mask is ${rows} x ${cols}, and k-space ${height} x ${width}${rows === width && cols === height ? "; transpose one" : ""}`,
    );
  if (new Set(values.filter((value) => value !== 0)).size !== 1)
    throw new InputError("the mask must be zero where a sample is missing, and one other value elsewhere");
  return { rows, cols, values: values.map((value) => Number(value !== 0)) };
}

/** A mask is moved by half of k-space if it then takes in this many times the energy. */
const BETTER_COVER = 2;
/** More of a mask's samples than this cannot be zero by rounding. */
const MOST_ZEROS = 0.2;

/** A mask may be centred or not, whichever k-space is. */
export function alignMask(mask: DenseEntries, power: DenseEntries, moved: number[], notes: string[]): Float64Array {
  const [usual, ...others] = [moved, [0, 0], halves([mask.rows, mask.cols])].map((by) => rolled(mask, by).values);
  const other = others.find((one) => dot(one, power.values) > BETTER_COVER * dot(usual, power.values));
  if (other) notes.push("the mask had its centre elsewhere than k-space has, and was moved to match");
  const chosen = other ?? usual;
  const zeros = chosen.filter((sampled, i) => sampled && power.values[i] === 0).length;
  if (zeros > MOST_ZEROS * sum(chosen))
    throw new InputError(
      `${zeros} of the mask's ${sum(chosen)} samples are zero in k-space; is it transposed, or of another scan?`,
    );
  return chosen;
}

/** The share of the highest power that the peak of a typical row must have, for the rows to be spokes. */
const SPOKES = 0.25;

/** Throws if every row, or every column, passes through the peak of k-space, as radial spokes do. */
export function refuseSpokes(power: DenseEntries): void {
  for (const lines of [power, transposedPixels(power)].map(rowsOf)) {
    const sampled = lines.filter((line) => line.some(Boolean));
    const peaks = sampled.map(maxAbs);
    const standsOut = median(sampled.map((line, k) => peaks[k] / mean(line))) > lines[0].length / 8;
    const places = sampled.map((line, k) => line.indexOf(peaks[k]));
    const isAligned = places.filter((place) => Math.abs(place - median(places)) <= 1).length > 0.8 * places.length;
    if (
      sampled.length > 3 &&
      standsOut &&
      isAligned &&
      sortedQuantile(
        peaks.toSorted((a, b) => a - b),
        0.25,
      ) >
        SPOKES * maxAbs(peaks)
    )
      throw new InputError(
        "every line of k-space passes through its peak, as radial spokes do; only a Cartesian grid is taken, so grid them first",
      );
  }
}

/** The share of the mean power that is left of a zero by transforms in floats. */
const ROUNDING = 1e-11;
/** A line is empty if its middle has under the first of these times the noise's power, and one further out has over the second. */
const LINE = { empty: 2, filled: 10 };
/** Entries are in doubt if, where the signal has this many times the noise's power, over this share of them have only four times it. */
const GAPS = { signal: 100, share: 0.3, fewest: 12 };

/** The power of the noise, or more: that of the outer entries. */
function noisePower({ rows, cols, values }: DenseEntries): number {
  const isOuter = (k: number): boolean => Math.hypot(Math.floor(k / cols) / rows - 0.5, (k % cols) / cols - 0.5) > 0.45;
  return median(values.filter((value, k) => value > 0 && isOuter(k))) / Math.LN2;
}

/** Returns the rows that hold only noise, though rows further from the centre hold the image. Those alone may be zeros of its transform. */
function emptyRows(power: DenseEntries, noise: number): number[] {
  const { rows, cols } = power;
  const middles = rowsOf(power).map((row) => mean(row.subarray(Math.floor(0.35 * cols), Math.ceil(0.65 * cols))));
  const distance = (row: number): number => Math.abs(row - (rows >> 1));
  const reach = Math.max(...middles.map((own, row) => (own > LINE.filled * noise ? distance(row) : 0)));
  const empty = [...middles.keys()].filter((row) => middles[row] > 0 && middles[row] < LINE.empty * noise);
  const inner = empty.filter(
    (row) => [-2, -1, 1, 2].some((step) => middles[row + step] > LINE.filled * noise) && distance(row) < reach,
  );
  return inner.length > Math.max(2, reach / 4) ? empty : [];
}

/** Whether many entries hold only noise where their neighbours hold far more. */
function hasNoiseInGaps({ rows, cols, values }: DenseEntries, noise: number): boolean {
  const isAmongSignal = (k: number): boolean => {
    const around = [-1, 0, 1].flatMap((down) => [-1, 0, 1].map((across) => values[k + down * cols + across]));
    return around.filter((value) => value > GAPS.signal * noise).length >= 3;
  };
  const among = values.filter((value, k) => value > 0 && k > cols && k < (rows - 1) * cols && isAmongSignal(k));
  return among.filter((value) => value < 4 * noise).length > Math.max(GAPS.share * among.length, GAPS.fewest);
}

/** Returns the power of centred k-space that has no mask, with zero where it was not sampled. */
export function sampledPower(given: DenseEntries, notes: string[]): Float64Array {
  const { rows, cols } = given;
  const least = ROUNDING * mean(given.values);
  const power = { rows, cols, values: given.values.map((value) => (value > least ? value : 0)) };
  const rounded = given.values.filter((value) => value > 0 && value <= least).length;
  if (rounded > 0) notes.push(`took ${counted(rounded, "sample")} at the level of rounding as missing`);
  // Where some entries are zero, those are the missing ones.
  if (power.values.filter((value) => value === 0).length >= Math.min(rows, cols)) return power.values;
  const noise = noisePower(power);
  const [down, across] = [power, transposedPixels(power)].map((lines) => new Set(emptyRows(lines, noise)));
  if (down.size + across.size > 0)
    notes.push(`took ${counted(down.size + across.size, "line")} of pure noise as missing`);
  const kept = painted(rows, cols, (i, j) => (down.has(i) || across.has(j) ? 0 : power.values[i * cols + j]));
  if (hasNoiseInGaps(kept, noise))
    throw new InputError(
      "many entries of k-space hold only noise, as if they were not sampled; give --mask, of all ones if they were",
    );
  return kept.values;
}
