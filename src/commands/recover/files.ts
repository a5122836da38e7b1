// Reads H, y and sigma from the user's files, and checks them against each other.

import { resolve } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import {
  type Axis,
  type Measurements,
  readColumn,
  readMatrix,
  readMeasurements,
  splitSource,
  transposed,
} from "../../io/arrays/index.ts";
import { inFile } from "../../io/bytes.ts";
import type { TableOptions } from "../../io/table/index.ts";
import { type Kernel, type MatrixInput, requireKernel, weightsOf } from "../../recover/signal/problem-input.ts";
import { fitsGibbs, gibbsBytes } from "../../solvers/gibbs/responses.ts";
import { alignKernel, onGrid } from "./kernel-axis.ts";
import { inSharedMemory } from "./task.ts";

export interface ProblemFiles extends TableOptions, Omit<Kernel, "kernel"> {
  matrix?: string;
  kernel?: string;
  measurements: string;
  column?: string[];
  sigma?: number | string;
  transpose?: boolean;
}

/** One problem to solve. */
export interface Signal extends Measurements {
  H: MatrixInput;
  sigma?: number | Float64Array;
  /** It is known only if H is square, and is then the axis of y. */
  axisOfX?: Axis;
}

export interface Loaded {
  signals: Signal[];
  /** As the user gave it. */
  sigma?: number | Float64Array;
  /** The numbers that H is made of, and the seconds and bytes that one signal may take. */
  arrays: (string | Float64Array | Int32Array)[];
  seconds: number;
  bytes: number;
}

export const about =
  (subject: string, note: Note): Note =>
  (message) =>
    note(message.replace(/^(warning: )?/, `$1${subject}: `));

/** The name after the colon, if `source` is a column of y's own file. */
function columnBesideY({ measurements }: ProblemFiles, source: unknown): string | undefined {
  const { path, variable } = splitSource(String(source));
  return resolve(path) === resolve(splitSource(measurements).path) ? variable : undefined;
}

/** The columns of y's own file that hold the kernel or sigma are no signals. */
function readSignals(config: ProblemFiles, note: Note, length?: number): Measurements[] {
  const except = [config.kernel, config.sigma].flatMap((source) => columnBesideY(config, source) ?? []);
  return readMeasurements(config.measurements, { ...config, except }, about("measurements", note), length);
}

function loadKernel(config: ProblemFiles, source: string, note: Note): Loaded {
  const read = readColumn(source, config, about("kernel", note));
  // Beside y, a kernel's column has y's axis and none of its own.
  const taps =
    columnBesideY(config, source) && !splitSource(config.measurements).variable ? { ...read, axis: undefined } : read;
  const signals = readSignals(config, note).map((measured) => {
    const y = inFile(config.measurements, () => onGrid(measured, taps, about("measurements", note)));
    const H = {
      ...inFile(source, () => alignKernel(taps, y.axis, config.origin, about("kernel", note))),
      edge: config.edge,
    };
    requireKernel(H, y.real.length);
    return { ...y, H, axisOfX: y.axis };
  });
  const {
    real,
    H: { kernel },
  } = signals.reduce((a, b) => (b.real.length > a.real.length ? b : a));
  const whole = { rows: Math.min(real.length, 4096), cols: Math.min(real.length + kernel.length, 4096) };
  const bytes = 3e7 + 400 * real.length + (kernel.length > 256 ? 32 * whole.rows * whole.cols : 0);
  return { signals, arrays: [read.real, config.edge ?? "zero"], seconds: 0.4 + 2e-4 * real.length, bytes };
}

function loadMatrix(config: ProblemFiles, source: string, note: Note): Loaded {
  for (const key of ["edge", "origin"] as const)
    if (config[key] !== undefined) throw new InputError(`${key} applies to a kernel, not to a matrix`);
  const stored = readMatrix(source, config, about("matrix", note));
  const oriented = config.transpose ? transposed(stored) : stored;
  const { rows, cols, imaginary } = oriented;
  const signals = readSignals({ ...config, transpose: undefined }, note, rows);
  const { length } = signals[0].real;
  if (length !== rows) {
    let hint = "the matrix needs one row for each";
    if (length === cols) hint = `its transpose fits, so ${config.transpose ? "leave out" : "give"} --transpose`;
    if (Math.min(rows, cols) === 1) hint = "if it holds the taps of a convolution, give it as --kernel";
    throw new InputError(
      `${source} is ${rows} x ${cols}, but ${config.measurements} has ${length} measurements (${length} x ${signals.length}); ${hint}`,
    );
  }
  const parts = [oriented, ...(imaginary ? [imaginary] : [])].map(inSharedMemory);
  const entries = parts.length * oriented.values.length;
  const H = imaginary ? { real: parts[0], imaginary: parts[1] } : parts[0];
  return {
    signals: signals.map((y) => ({ ...y, H, axisOfX: rows === cols ? y.axis : undefined })),
    arrays: parts.flatMap((part) => [
      part.values,
      ...("columnStarts" in part ? [part.columnStarts, part.rowIndices] : []),
    ]),
    seconds: 1e-7 * entries + 1e-3 * Math.min(cols, 4096) + 4e-5 * cols,
    bytes: 16 * entries + 400 * cols + (fitsGibbs(oriented) ? gibbsBytes(oriented) : 0),
  };
}

export function loadProblem(config: ProblemFiles, note: Note): Loaded {
  const { matrix, kernel, sigma: stated } = config;
  if ((matrix === undefined) === (kernel === undefined))
    throw new InputError("recover needs either matrix or kernel, and not both");
  const loaded = kernel === undefined ? loadMatrix(config, matrix as string, note) : loadKernel(config, kernel, note);
  if (stated === undefined) return loaded;
  const length = 1 + Math.max(...loaded.signals.map(({ rows }) => rows.reduce((a, b) => Math.max(a, b))));
  const sigma =
    typeof stated === "string"
      ? readColumn(stated, config, about("sigma", note), { length, missing: true }).real
      : stated;
  const signals = loaded.signals.map((y) => {
    // Each level follows its row, wherever that was moved to.
    const own =
      typeof sigma !== "number" && sigma.length === length ? Float64Array.from(y.rows, (row) => sigma[row]) : sigma;
    inFile(typeof stated === "string" ? stated : "sigma", () => weightsOf(own, y.real));
    return { ...y, sigma: own };
  });
  return { ...loaded, signals, sigma };
}
