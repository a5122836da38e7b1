// An image that comes from another convention of the FFT is cut in two at its middle, with the halves swapped.
import { median } from "../../base/statistics.ts";
import { mean } from "../../base/vector.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { transposedPixels } from "./acquisition.ts";
import { viewsOf as rowsOf } from "./axis.ts";

/** The first and the last row are lit if each has this share of the mean energy. */
const LIT = 0.25;
/** The factor by which the middle must be darker than they are, or a seam there stronger than those elsewhere. */
const CLEARLY = 5;

/**
 * Whether the rows of a magnitude image seem to begin in the middle. The picture then goes on across the top and bottom borders. Between
 * its halves it is dark, if it is of an object, or has a seam, if it fills its frame.
 */
function rowsAreSwapped(image: DenseEntries): boolean {
  const rows = rowsOf(image);
  const middle = rows.length >> 1;
  const energies = rows.map((row) => mean(row.map((value) => value * value)));
  const atBorder = Math.min(energies[0], energies[rows.length - 1]);
  const seams = rows.map((row, i) => median(row.map((value, j) => Math.abs(value - (rows.at(i - 1) ?? row)[j]))));
  const isDark = CLEARLY * Math.min(energies[middle - 1], energies[middle]) < atBorder;
  return atBorder > LIT * mean(energies) && (isDark || seams[middle] > CLEARLY * Math.max(seams[0], mean(seams)));
}

/** Returns the number of axes along which the image seems to be cut in two. */
export const swappedAxes = (image: DenseEntries): number =>
  [image, transposedPixels(image)].filter(rowsAreSwapped).length;
