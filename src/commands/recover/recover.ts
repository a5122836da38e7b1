// Recovers signals, or an image, from the user's own matrix or kernel, and measurements.

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { commonKeys } from "../../io/config/index.ts";
import { digestOf } from "../../io/digest.ts";
import { tableOptions } from "../../io/table/index.ts";
import { lazyRows, type Row } from "../../io/tables.ts";
import { trackOptions } from "../../io/tracks/index.ts";
import { EDGES } from "../../operators/convolution.ts";
import type { Registry } from "../../plugins/registry.ts";
import { originSchema } from "../../recover/signal/problem-input.ts";
import { type Recovery, recoverOptions, requireSuitedSolver } from "../../recover/signal/recover.ts";
import { defineCommand, unusedBecause } from "../../runs/command.ts";
import type { Plan } from "../../runs/plan.ts";
import type { BuiltInSolvers } from "../../solvers/registry.ts";
import { recoverFigures } from "./figures.ts";
import { loadProblem, type Signal } from "./files.ts";
import { planImage } from "./image.ts";
import { imageKeys, isRange, readImageInput, wayIn } from "./image-files.ts";
import { briefRow, callRows, estimateRows, fitRows, RECOVERY_TABLES, summaryRow } from "./tables.ts";
import { recoveryTask } from "./task.ts";

function schema(registry: Registry) {
  const solving = recoverOptions(registry.solvers).shape;
  return z.strictObject({
    ...commonKeys,
    matrix: z.string().optional().describe("the file that holds H"),
    kernel: z.string().optional().describe("in place of matrix, the file that holds the taps of a convolution"),
    edge: z
      .enum(EDGES)
      .optional()
      .describe("what x is beyond its ends, for a kernel; by default the data choose zero or open"),
    origin: z
      .union([
        originSchema,
        z.array(z.int()),
        z
          .string()
          .regex(/^\d+ ?, ?\d+$/, "expected a tap, centre, causal or ROW,COLUMN")
          .transform((text) => text.split(",").map(Number)),
      ])
      .optional()
      .describe(
        "the tap of the kernel that weighs x_j in y_j, from 0; by default the zero of its axis, or else its centre. For a picture, its row and column",
      ),
    measurements: z.string().optional().describe("the file that holds y; each column is a signal"),
    column: trackOptions.column.describe("the columns of y, by name or number"),
    sigma: z
      .union([
        z.number(),
        z.string().transform((text) => (text.trim() && Number.isFinite(Number(text)) ? Number(text) : text)),
      ])
      .optional()
      .describe("the standard deviation of the noise, or the file that holds one for each measurement"),
    transpose: z
      .boolean()
      .optional()
      .describe("the file holds the transpose of H; with a kernel, each signal of y runs along a row"),
    ...solving,
    solver: solving.solver as z.ZodDefault<z.ZodType<string, "auto" | keyof BuiltInSolvers>>,
    ...imageKeys.shape,
    ...tableOptions,
  });
}

function planSignals(
  config: z.output<ReturnType<typeof schema>> & { measurements: string },
  note: Note,
): Plan<Recovery> {
  const { solver, levels, maxIterations, tolerance, origin } = config;
  if (Array.isArray(origin)) throw new InputError("--origin ROW,COLUMN applies to a picture's kernel");
  const { signals, sigma, arrays, seconds, bytes } = loadProblem({ ...config, origin }, note);
  requireSuitedSolver(config);
  const tasks = signals.map(({ H, real, imaginary, sigma }) =>
    recoveryTask({ H, y: imaginary ? { real, imaginary } : real, sigma, solver, levels, maxIterations, tolerance }),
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
      const bySignal = (rowsOf: (found: Recovery, own: Signal) => Iterable<Row>): Iterable<Row> =>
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
      const calls = all.map((found, k) => callRows(found, signals[k].name, signals[k].axisOfX));
      return {
        tables: {
          "estimate.csv": bySignal((found, { axisOfX }) => estimateRows(found, axisOfX)),
          "summary.csv": [...bySignal((found, { real, axisOfX }) => [summaryRow(found, real.length, axisOfX)])],
          "fit.csv": bySignal(fitRows),
          "jumps.csv": calls.flatMap(({ jumps }) => jumps),
          "segments.csv": calls.flatMap(({ segments }) => segments),
        },
        summary: [...bySignal((found, { real }) => [briefRow(found, real.length)])],
        failure: failures.length > 0 ? `the recovery failed: ${failures.join("; ")}` : undefined,
      };
    },
  };
}

export const recover = defineCommand({
  schema,
  fileKeys: ["matrix", "kernel", "measurements", "sigma", "kspace", "mask", "sinogram", "angles", "flat", "dark"],
  isInline: (key, value) => key === "angles" && isRange(value),
  tables: RECOVERY_TABLES,
  unusedKeys: (config) =>
    wayIn(config) ? unusedBecause("an image's solver decides when it is done", "maxIterations", "tolerance") : {},
  plan(config, { note }): Plan {
    const way = wayIn(config);
    return way
      ? planImage(readImageInput(way, config, note), note)
      : planSignals({ measurements: "", ...config }, note);
  },
  figures: { names: ["estimate"], draw: recoverFigures },
});
