// Brings a user's problem to the form that the solvers assume: no offset in H, x or y, unit columns, unit signal.
import { InputError } from "../errors.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { dot, energy, maxAbs, mean } from "../numerics/vector.ts";
import { apply, type Operator } from "../operators/operator.ts";
import type { Problem } from "../solvers/solver.ts";
import { centred, centredDense, dropMean } from "./centre.ts";
import { type Columns, probeColumns } from "./columns.ts";
import type { Source } from "./matrix-input.ts";

export interface StandardProblem extends Problem {
  columns: Columns;
  /** Whether anything in y depends on the mean of x. */
  levelMeasured: boolean;
  /** The sizes, in the user's units, of 1 in the standard x and y. */
  signalUnit: number;
  measurementUnit: number;
  restore(x: Float64Array): Float64Array;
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
  const columns = probeColumns(centred(source, ones));
  const gains = equalise ? columns.gains : undefined;
  const scales = (gains ?? ones).map((gain) => gain * columns.norm);
  const rowSums = apply(source, ones).map((value) => value / columns.norm);
  if (!(maxAbs(rowSums) < 1e14 * cols))
    throw new InputError("every row of the matrix is the same, so it measures one number only");
  const H: Operator = source.row
    ? centredDense(source, scales, workspace)
    : {
        ...centred(source, scales),
        workspace,
        frobeniusSquared: cols,
        orthogonalRows: source.orthogonalRows && !gains,
      };

  // The level of x is fitted first. When all rows have about one sum, only the dropped measurement shows it.
  const flat = dropMean(rowSums);
  const raw = dropMean(measurements).map((value) => value / columns.norm);
  const levelVisible = energy(flat) > 0.01 * cols;
  const levelInMean = !levelVisible && rows * mean(rowSums) ** 2 > 1e-6 * cols;
  const meanLevel = (y: Float64Array): number => mean(y) / columns.norm / mean(rowSums);
  const level = levelVisible ? dot(flat, raw) / energy(flat) : levelInMean ? meanLevel(measurements) : 0;

  const rest = raw.map((value, j) => value - level * flat[j]);
  const peak = maxAbs(rest);
  const constant = peak <= (1e-14 * maxAbs(measurements)) / columns.norm;
  const signalUnit = constant ? 0 : peak * Math.sqrt(energy(rest.map((value) => value / peak)) / cols);
  return {
    H,
    y: rest.map((value) => (constant ? 0 : value / signalUnit)),
    gains,
    columns,
    levelMeasured: levelVisible || levelInMean,
    signalUnit,
    measurementUnit: signalUnit * columns.norm,
    restore(standard) {
      const x = standard.map((value) => value * signalUnit);
      const shift = level - (levelInMean ? meanLevel(apply(source, x)) : 0);
      return x.map((value) => value + shift);
    },
  };
}
