// Reads H, y and sigma from the user's files, and checks them against each other.

import { resolve } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import {
  type Axis,
  type Measurements,
  readColumn,
  readMatrix,
  readMeasurements,
  spacingOf,
  splitSource,
  transposed,
} from "../../io/arrays/index.ts";
import { inFile } from "../../io/bytes.ts";
import type { TextOptions } from "../../io/text/index.ts";
import { type Kernel, type MatrixInput, requireKernel, weightsOf } from "../../recover/signal/problem-input.ts";
import { fitsGibbs, gibbsBytes } from "../../solvers/gibbs/responses.ts";
import { inSharedMemory } from "./task.ts";

export interface ProblemFiles extends TextOptions, Omit<Kernel, "kernel"> {
  matrix?: string;
  kernel?: string;
  measurements: string;
  column?: string[];
  sigma?: number | string;
  transpose?: boolean;
}

export interface Loaded {
  H: MatrixInput;
  signals: Measurements[];
  sigma?: number | Float64Array;
  /** The axis of x. It is known only if H is square, and is then that of y. */
  axis?: Axis;
  /** The numbers that H is made of, and the seconds and bytes that one signal may take. */
  arrays: (string | Float64Array | Int32Array)[];
  seconds: number;
  bytes: number;
}

export const about =
  (subject: string, note: Note): Note =>
  (message) =>
    note(message.replace(/^(warning: )?/, `$1${subject}: `));

/** The columns of y's own file that hold the kernel or sigma are no signals. */
function readSignals(config: ProblemFiles, note: Note, length?: number): Measurements[] {
  const own = splitSource(config.measurements);
  const except = [config.kernel, config.sigma].flatMap((source) => {
    const { path, variable } = splitSource(String(source));
    return resolve(path) === resolve(own.path) && variable !== undefined ? [variable] : [];
  });
  return readMeasurements(config.measurements, { ...config, except }, about("measurements", note), length);
}

/** The share by which the steps of an axis may differ from one another, and still be mere rounding. */
const UNEVEN = 0.5;
/** The same share, for the steps of y against those of a kernel. */
const OTHER_STEP = 0.02;

/** A kernel's taps are one row of y apart. */
function checkSpacing(ofY: Axis | undefined, ofKernel: Axis | undefined, note: Note): void {
  const [rows, taps] = [ofY, ofKernel].map((axis) => axis?.places instanceof Float64Array && spacingOf(axis.places));
  if (rows && rows.unevenness > UNEVEN)
    note(`warning: "${ofY?.name}" is not evenly spaced, as a kernel needs; give each missing row, with y left empty`);
  if (rows && taps && Math.abs(taps.step) !== 1 && Math.abs(Math.abs(taps.step / rows.step) - 1) > OTHER_STEP) {
    const [tap, row] = [taps, rows].map(({ step }) => Number(step.toPrecision(4)));
    note(
      `warning: the kernel's "${ofKernel?.name}" steps by ${tap}, and y's "${ofY?.name}" by ${row}; each tap is taken as one row of y`,
    );
  }
}

function checkPlaces(axis: Axis | undefined, note: Note): void {
  const row = axis?.places instanceof Float64Array ? axis.places.findIndex(Number.isNaN) : -1;
  if (row >= 0)
    note(`warning: "${axis?.name}" is missing in row ${row + 1}, so such a row's position is written as NaN`);
}

function loadKernel(config: ProblemFiles, source: string, note: Note): Loaded {
  if (config.transpose) throw new InputError("transpose applies to a matrix, not to a kernel");
  const { real: kernel, axis: lags } = readColumn(source, config, about("kernel", note));
  const signals = readSignals(config, note);
  const [{ real, axis }] = signals;
  const H = { kernel, edge: config.edge, origin: config.origin };
  requireKernel(H, real.length);
  checkSpacing(axis, lags, note);
  const whole = { rows: Math.min(real.length, 4096), cols: Math.min(real.length + kernel.length, 4096) };
  const bytes = 3e7 + 400 * real.length + (kernel.length > 256 ? 32 * whole.rows * whole.cols : 0);
  return { H, signals, axis, arrays: [kernel, config.edge ?? "zero"], seconds: 0.4 + 2e-4 * real.length, bytes };
}

function loadMatrix(config: ProblemFiles, source: string, note: Note): Loaded {
  for (const key of ["edge", "origin"] as const)
    if (config[key] !== undefined) throw new InputError(`${key} applies to a kernel, not to a matrix`);
  const stored = readMatrix(source, config, about("matrix", note));
  const oriented = config.transpose ? transposed(stored) : stored;
  const { rows, cols, imaginary } = oriented;
  const signals = readSignals(config, note, rows);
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
  return {
    H: imaginary ? { real: parts[0], imaginary: parts[1] } : parts[0],
    signals,
    axis: rows === cols ? signals[0].axis : undefined,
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
  const { length } = loaded.signals[0].real;
  checkPlaces(loaded.signals[0].axis, note);
  const sigma =
    typeof stated === "string"
      ? readColumn(stated, config, about("sigma", note), { length, missing: true }).real
      : stated;
  if (sigma !== undefined)
    for (const { real } of loaded.signals)
      inFile(typeof stated === "string" ? stated : "sigma", () => weightsOf(sigma, real));
  return { ...loaded, sigma };
}
