// Recovers signals from the user's own matrix or kernel, and measurements.

import { z } from "zod";
import type { Note } from "../errors.ts";
import { InputError } from "../errors.ts";
import type { Measurements } from "../io/arrays/index.ts";
import { readColumn, readMatrix, readMeasurements, transposed } from "../io/arrays/index.ts";
import { inFile } from "../io/bytes.ts";
import { commonKeys } from "../io/config/index.ts";
import { digestOf } from "../io/digest.ts";
import type { Row } from "../io/tables.ts";
import { lazyRows, significant } from "../io/tables.ts";
import { textOptions } from "../io/text/index.ts";
import { trackOptions } from "../io/tracks/index.ts";
import { sum } from "../numerics/vector.ts";
import { EDGES } from "../operators/convolution.ts";
import type { MatrixInput } from "../recovery/problem-input.ts";
import { requireKernel, weightsOf } from "../recovery/problem-input.ts";
import type { Recovery } from "../recovery/recover.ts";
import { recoverOptions } from "../recovery/recover.ts";
import { fitsGibbs, gibbsBytes } from "../solvers/gibbs/responses.ts";
import type { BuiltInSolvers } from "../solvers/registry.ts";
import { defineExperiment } from "./common/experiment.ts";
import { inSharedMemory, recoveryTask } from "./tasks/recover.ts";

const schema = z.strictObject({
  ...commonKeys,
  matrix: z.string().optional().describe("the file that holds H"),
  kernel: z.string().optional().describe("in place of matrix, the file that holds the taps of a convolution"),
  edge: z.enum(EDGES).optional().describe("what x is beyond its ends, for a kernel; zero by default"),
  measurements: z.string().describe("the file that holds y; each column is a signal"),
  column: trackOptions.column.describe("the columns of y, by name or number"),
  sigma: z
    .union([
      z.number(),
      z.string().transform((text) => (text.trim() && Number.isFinite(Number(text)) ? Number(text) : text)),
    ])
    .optional()
    .describe("the standard deviation of the noise, or the file that holds one for each measurement"),
  transpose: z.boolean().optional().describe("the file holds the transpose of H"),
  ...recoverOptions.shape,
  solver: recoverOptions.shape.solver as z.ZodDefault<z.ZodType<string, "auto" | keyof BuiltInSolvers>>,
  ...textOptions,
});
type Config = z.output<typeof schema>;

interface Loaded {
  H: MatrixInput;
  signals: Measurements[];
  /** The numbers that H is made of, and the seconds and bytes that one signal may take. */
  arrays: (string | Float64Array | Int32Array)[];
  seconds: number;
  bytes: number;
}

const about =
  (subject: string, note: Note): Note =>
  (message) =>
    note(message.replace(/^(warning: )?/, `$1${subject}: `));

function loadKernel(config: Config, source: string, note: Note): Loaded {
  const kernel = readColumn(source, config, about("kernel", note)).real;
  const signals = readMeasurements(config.measurements, config, about("measurements", note));
  const { edge = "zero" } = config;
  if (!config.edge)
    note("x is taken to be zero beyond its ends, as in NumPy's convolve with mode same; --edge has other rules");
  const cols = signals[0].real.length;
  requireKernel({ kernel }, cols);
  return { H: { kernel, edge }, signals, arrays: [kernel, edge], seconds: 2e-4 * cols, bytes: 3e7 + 400 * cols };
}

function loadMatrix(config: Config, source: string, note: Note): Loaded {
  if (config.edge) throw new InputError("edge applies to a kernel, not to a matrix");
  const stored = readMatrix(source, config, about("matrix", note));
  const oriented = config.transpose ? transposed(stored) : stored;
  const { rows, cols, imaginary } = oriented;
  const signals = readMeasurements(config.measurements, config, about("measurements", note), rows);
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
    arrays: parts.flatMap((part) => [
      part.values,
      ...("columnStarts" in part ? [part.columnStarts, part.rowIndices] : []),
    ]),
    seconds: 1e-7 * entries + 1e-3 * Math.min(cols, 4096) + 4e-5 * cols,
    bytes: 16 * entries + 400 * cols + (fitsGibbs(oriented) ? gibbsBytes(oriented) : 0),
  };
}

function summaryRow(found: Recovery, m: number): Row {
  const { verdict, solver, estimate, status, iterations, jumpProbability, noiseStd, reasons } = found;
  const jumps = significant(sum(jumpProbability), 4);
  return {
    verdict,
    solver,
    m,
    n: estimate.length,
    status,
    iterations,
    jumps,
    noise_std: significant(noiseStd, 3),
    reasons: reasons.join("; "),
  };
}

function* estimateRows({ estimate, std, jumpProbability }: Recovery): Generator<Row> {
  for (let i = 0; i < estimate.length; i++)
    yield {
      index: i + 1,
      estimate: estimate[i],
      std: significant(std[i]),
      jump_probability: Number(jumpProbability[i].toFixed(7)),
    };
}

function* fitRows({ fitted, dropped }: Recovery, { real, imaginary }: Measurements): Generator<Row> {
  const unused = new Set(dropped);
  for (let j = 0; j < fitted.length; j++)
    yield {
      row: j + 1,
      measured: real[j] ?? imaginary?.[j - real.length],
      fitted: significant(fitted[j], 9),
      used: Number(!unused.has(j)),
    };
}

export const recover = defineExperiment({
  schema,
  tables: {
    "estimate.csv": { columns: ["index", "estimate", "std", "jump_probability"], optional: ["signal"], bulky: true },
    "summary.csv": {
      columns: ["verdict", "solver", "m", "n", "status", "iterations", "jumps", "noise_std", "reasons"],
      optional: ["signal"],
    },
    "fit.csv": { columns: ["row", "measured", "fitted", "used"], optional: ["signal"], bulky: true },
  },
  plan(config, note) {
    const { matrix, kernel, solver, maxIterations, tolerance } = config;
    if ((matrix === undefined) === (kernel === undefined))
      throw new InputError("recover needs either matrix or kernel, and not both");
    const { H, signals, arrays, seconds, bytes } =
      kernel === undefined ? loadMatrix(config, matrix as string, note) : loadKernel(config, kernel, note);
    const m = signals[0].real.length;
    const sigma =
      typeof config.sigma === "string"
        ? readColumn(config.sigma, config, about("sigma", note), { length: m }).real
        : config.sigma;
    if (sigma !== undefined)
      inFile(typeof config.sigma === "string" ? config.sigma : "sigma", () => weightsOf(sigma, signals[0].real));
    const tasks = signals.map(({ real, imaginary }) =>
      recoveryTask({ H, y: imaginary ? { real, imaginary } : real, sigma, solver, maxIterations, tolerance }),
    );
    const measured = signals.flatMap(({ real, imaginary }) => (imaginary ? [real, imaginary] : [real]));
    return {
      units: tasks.map((task) => ({ tasks: 1, run: (execute) => execute(task) })),
      taskName: "signals",
      input: digestOf([
        ...measured,
        ...arrays,
        ...(sigma === undefined ? [] : [typeof sigma === "number" ? String(sigma) : sigma]),
      ]),
      bytes,
      seconds: seconds * signals.length,
      tabulate(all: Recovery[], remark) {
        const several = signals.length > 1;
        const named = (k: number, message: string): string =>
          several ? `signal ${signals[k].name}: ${message}` : message;
        const bySignal = (rowsOf: (found: Recovery, own: Measurements) => Iterable<Row>): Iterable<Row> =>
          lazyRows(function* () {
            for (const [k, own] of signals.entries())
              for (const row of rowsOf(all[k], own)) yield several ? { ...row, signal: own.name } : row;
          });
        all.forEach(({ verdict, reasons, notes }, k) => {
          for (const text of notes) remark(all.every((other) => other.notes.includes(text)) ? text : named(k, text));
          if (verdict === "uncertain") for (const reason of reasons) remark(`warning: ${named(k, reason)}`);
        });
        const failures = all.flatMap(({ verdict, reasons }, k) =>
          verdict === "failed" ? [named(k, reasons.join("; "))] : [],
        );
        const summary = [...bySignal((found) => [summaryRow(found, m)])];
        return {
          tables: { "estimate.csv": bySignal(estimateRows), "summary.csv": summary, "fit.csv": bySignal(fitRows) },
          summary: summary.map(({ reasons: _reasons, ...row }) => row),
          failure: failures.length > 0 ? `the recovery failed: ${failures.join("; ")}` : undefined,
        };
      },
    };
  },
});
