// Brings a user's problem to the form that the solvers assume: no offset in H, x or y, unit columns, unit signal.

import { dot, energy, maxAbs, mean } from "../../base/vector.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { type ColumnStatistics, probeColumns } from "../../operators/columns.ts";
import { apply, type Operator } from "../../operators/operator.ts";
import type { Problem } from "../../solvers/solver.ts";
import type { Data } from "./answer.ts";
import { dropOffset, rescaled, rescaledDense } from "./centre.ts";

export interface StandardProblem extends Problem {
  /** The sizes, in the user's units, of 1 in the standard x and y. */
  signalUnit: number;
  measurementUnit: number;
  restore(x: Float64Array): Float64Array;
}

export interface Standardising {
  /** Scale uneven columns one by one, and carry their gains. */
  equalise: boolean;
  /** The direction in which an offset of H or y lies, if it is to be dropped. */
  centre?: Float64Array;
  /** What is known of the columns, after that. */
  columns?: ColumnStatistics;
}

export function standardise(
  { H: source, y: measurements }: Data,
  workspace: Workspace,
  how: Standardising,
): StandardProblem {
  const { rows, cols } = source;
  const ones = new Float64Array(cols).fill(1);
  const { equalise, centre, columns = probeColumns(rescaled(source, ones, centre)) } = how;
  const { norm } = columns;
  const rowSums = apply(source, ones).map((value) => value / norm);
  const measured = (v: Float64Array): Float64Array => (centre ? dropOffset(v, centre) : v);
  const along = (v: Float64Array): number => (centre ? dot(centre, v) : mean(v) * Math.sqrt(rows));

  // The level of x is fitted first. When all rows have about one sum, only the mean measurement shows it.
  const y = measurements.map((value) => value / norm);
  const flat = measured(rowSums);
  const levelVisible = energy(flat) > 0.01 * cols;
  const levelInMean = !levelVisible && along(rowSums) ** 2 > 1e-6 * cols;
  const level = levelVisible ? dot(flat, measured(y)) / energy(flat) : levelInMean ? along(y) / along(rowSums) : 0;
  const rest = measured(y.map((value, j) => value - level * rowSums[j]));

  const gains = equalise ? columns.gains : undefined;
  const scales = (gains ?? ones).map((gain) => gain * norm);
  const H: Operator = source.row
    ? rescaledDense(source, scales, centre, workspace)
    : {
        ...rescaled(source, scales, centre),
        workspace,
        frobeniusSquared: cols,
        orthogonalRows: source.orthogonalRows && !gains,
      };

  const peak = maxAbs(rest);
  const constant = peak <= 1e-14 * maxAbs(y);
  const signalUnit = constant ? 0 : peak * Math.sqrt(energy(rest.map((value) => value / peak)) / cols);
  return {
    H,
    y: rest.map((value) => (constant ? 0 : value / signalUnit)),
    gains,
    signalUnit,
    measurementUnit: signalUnit * norm,
    restore(standard) {
      const x = standard.map((value) => value * signalUnit);
      const shift = level - (levelInMean ? along(apply(source, x)) / norm / along(rowSums) : 0);
      return x.map((value) => value + shift);
    },
  };
}
