// What was done to the data, learnt from it and found wanting, in the user's own terms.

import { decibels, differences } from "../../base/vector.ts";
import type { Learnt } from "../../solvers/gibbs/instrument/readings.ts";
import type { Evidence } from "./evidence.ts";

/** Rows from `count` on are imaginary parts. */
export function listRows(rows: number[], count: number): string {
  const names = rows.slice(0, 10).map((j) => (j < count ? j + 1 : `${j - count + 1} (imaginary)`));
  return `row${rows.length > 1 ? "s" : ""} ${names.join(", ")}${rows.length > 10 ? ` and ${rows.length - 10} more` : ""}`;
}

export function describeLevels(levels: number[]): string {
  // Digits beyond a ten-thousandth of their range would be noise.
  const unit = 10 ** Math.floor(Math.log10(levels[levels.length - 1] - levels[0] || 1) - 4);
  const shown = levels.map((level) => Number((Math.round(level / unit) * unit).toPrecision(12)));
  if (levels.length <= 8) return `x takes ${levels.length} levels: ${shown.join(", ")}`;
  const spacing = Math.min(...differences(Float64Array.from(levels)));
  return `x takes ${levels.length} levels from ${shown[0]} to ${shown.at(-1)}, in steps of ${Number(spacing.toPrecision(5))}`;
}

const rounded = (value: number, digits = 2): number => Number(value.toPrecision(digits));

/** The edge is left out if the user stated it. */
export function describeInstrument(learnt: Learnt, edgeStated: boolean): string[] {
  const { edge, offset, kernelWidth, drift, filteredNoise, noiseGrowth, betweenSamples } = learnt;
  const ends =
    edge === "open" ? "go on beyond its ends, as in a scan cut from a longer scene" : "be zero beyond its ends";
  return [
    edge && !edgeStated && `x seems to ${ends}; an edge that you state is obeyed`,
    offset !== undefined && `y has an offset of ${rounded(offset, 4)}, which was taken out`,
    kernelWidth !== undefined &&
      `the kernel fits best ${rounded(100 * Math.abs(kernelWidth - 1))} % ${kernelWidth > 1 ? "wider" : "narrower"}`,
    drift !== undefined && `y drifts slowly, by ${rounded(drift)} in root mean square, which was taken out`,
    filteredNoise !== undefined &&
      `some noise has passed through H, as if ${rounded(filteredNoise)} of it were on each entry of x`,
    noiseGrowth !== undefined &&
      `the noise grows with y, as that of counts does: it is ${rounded(noiseGrowth)} times as large at the top as at the bottom`,
    betweenSamples && "some jumps lie between samples, so the entry at each is part way between its levels",
  ].filter((note) => typeof note === "string");
}

export const inDecibels = (ratio: number): string => `${Math.round(decibels(ratio)) || 0} dB`;

export const describeFlat = ({ exact, roughness }: Evidence): string =>
  `no jumps found: x is flat${exact ? "" : `, to within ${rounded(100 * Math.sqrt(roughness))} % of its level`}`;

export const describeUnseen = ({ unseen }: Evidence): string =>
  `${unseen} columns of the matrix measure nothing; x there is filled in from its neighbours, and a short segment could hide in it`;

/** The likeliest cause of a large expected error. It has no part in the verdict. */
function causeOf({ error, texture, jumps, rows, cols }: Evidence): string {
  const about = `about ${Math.round(jumps)} jumps`;
  if (error > 1 / 2 && texture > 1 && rows > 20)
    return "H explains none of y beyond a constant: y may belong to another H, or x is far from piecewise constant, or there are too few measurements or too much noise";
  if (rows < cols && (jumps > rows / 3 || rows <= 20)) return `too few measurements: ${rows} cannot pin down the jumps`;
  if (jumps > cols / 8) return `x is not piecewise constant, or the noise is not white: the fit takes ${about}`;
  return `the noise and the matrix leave the places or sizes of ${about} open`;
}

export const describeError = (e: Evidence): string => `${causeOf(e)}; the expected error is ${inDecibels(e.error)}`;

export function describeGap({ named, solver }: Evidence): string {
  if (!named || named.diverged) return `${named?.solver} diverged on this matrix`;
  return `${named.solver} ended ${inDecibels(named.gap)} from the answer of ${solver}`;
}
