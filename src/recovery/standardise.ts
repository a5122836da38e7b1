// Brings a user's problem to the form that the solvers assume: no offset in H, x or y, unit columns, unit signal.
import { InputError } from "../errors.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { dot, energy, maxAbs, mean } from "../numerics/vector.ts";
import { apply, applyAdjoint, type Operator } from "../operators/operator.ts";
import type { Problem } from "../solvers/solver.ts";
import { dropMean, rescaled, rescaledDense } from "./centre.ts";
import { type Columns, probeColumns } from "./columns.ts";
import type { Source } from "./matrix-input.ts";

export interface StandardProblem extends Problem {
  columns: Columns;
  /** How many the user gave. */
  measurements: number;
  /** Whether anything in y depends on the mean of x. */
  levelMeasured: boolean;
  /** The sizes, in the user's units, of 1 in the standard x and y. */
  signalUnit: number;
  measurementUnit: number;
  restore(x: Float64Array): Float64Array;
}

/**
 * Dropping the mean measurement is harmless unless it carries most of some column, as it does the first of a DCT or
 * Hadamard matrix. It is then kept, if neither H nor y (less the level of x, and over `norm`) shows an offset.
 */
function needsMean(source: Source, norm: number, y: Float64Array): boolean {
  const { rows, cols } = source;
  const carried = applyAdjoint(source, new Float64Array(rows).fill(1 / Math.sqrt(rows))).map((value) => value / norm);
  const offsetInH = energy(carried) > (3 * cols) / rows;
  const offsetInY = Math.abs(mean(y)) * Math.sqrt(rows) > 3 * maxAbs(dropMean(y));
  return maxAbs(carried) > 0.5 && !offsetInH && !offsetInY;
}

/** With `equalise`, uneven columns are scaled one by one, and the problem carries their gains. */
export function standardise(
  source: Source,
  measurements: Float64Array,
  workspace: Workspace,
  equalise: boolean,
): StandardProblem {
  const { rows, cols } = source;
  const ones = new Float64Array(cols).fill(1);
  const centredColumns = probeColumns(rescaled(source, ones, true));
  const { norm } = centredColumns;
  const rowSums = apply(source, ones).map((value) => value / norm);
  if (!(maxAbs(rowSums) < 1e14 * cols))
    throw new InputError("every row of the matrix is the same, so it measures one number only");

  // The level of x is fitted first. When all rows have about one sum, only the mean measurement shows it.
  const y = measurements.map((value) => value / norm);
  const flat = dropMean(rowSums);
  const levelVisible = energy(flat) > 0.01 * cols;
  const levelInMean = !levelVisible && rows * mean(rowSums) ** 2 > 1e-6 * cols;
  const level = levelVisible ? dot(flat, dropMean(y)) / energy(flat) : levelInMean ? mean(y) / mean(rowSums) : 0;
  const levelled = y.map((value, j) => value - level * rowSums[j]);

  const centre = !(levelVisible && needsMean(source, norm, levelled));
  const columns = centre ? centredColumns : probeColumns(rescaled(source, ones, false));
  const gains = equalise ? columns.gains : undefined;
  const scales = (gains ?? ones).map((gain) => gain * columns.norm);
  const H: Operator = source.row
    ? rescaledDense(source, scales, centre, workspace)
    : {
        ...rescaled(source, scales, centre),
        workspace,
        frobeniusSquared: cols,
        orthogonalRows: source.orthogonalRows && !gains,
      };

  const rest = (centre ? dropMean(levelled) : levelled).map((value) => value * (norm / columns.norm));
  const peak = maxAbs(rest);
  const constant = peak <= 1e-14 * maxAbs(y);
  const signalUnit = constant ? 0 : peak * Math.sqrt(energy(rest.map((value) => value / peak)) / cols);
  return {
    H,
    y: rest.map((value) => (constant ? 0 : value / signalUnit)),
    gains,
    columns,
    measurements: rows,
    levelMeasured: levelVisible || levelInMean,
    signalUnit,
    measurementUnit: signalUnit * columns.norm,
    restore(standard) {
      const x = standard.map((value) => value * signalUnit);
      const shift = level - (levelInMean ? mean(apply(source, x)) / norm / mean(rowSums) : 0);
      return x.map((value) => value + shift);
    },
  };
}
