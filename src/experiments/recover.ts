// Recovers a signal from the user's own matrix and measurements.

import { z } from "zod";
import { InputError } from "../errors.ts";
import { readMatrix, readVector, transposed } from "../io/arrays/index.ts";
import { commonKeys } from "../io/config/index.ts";
import { digestOf } from "../io/digest.ts";
import { lazyRows, significant } from "../io/tables.ts";
import { textOptions } from "../io/text/index.ts";
import { sum } from "../numerics/vector.ts";
import type { Recovery } from "../recovery/recover.ts";
import { recoverOptions } from "../recovery/recover.ts";
import type { BuiltInSolvers } from "../solvers/registry.ts";
import { defineExperiment } from "./common/experiment.ts";
import { inSharedMemory, recoveryTask } from "./tasks/recover.ts";

export const recover = defineExperiment({
  schema: z.strictObject({
    ...commonKeys,
    matrix: z.string().describe("the file that holds H"),
    measurements: z.string().describe("the file that holds y"),
    transpose: z.boolean().optional().describe("the file holds the transpose of H"),
    ...recoverOptions.shape,
    solver: recoverOptions.shape.solver as z.ZodDefault<z.ZodType<string, "auto" | keyof BuiltInSolvers>>,
    ...textOptions,
  }),
  tables: {
    "estimate.csv": { columns: ["index", "estimate", "std", "jump_probability"], bulky: true },
    "summary.csv": { columns: ["verdict", "solver", "m", "n", "status", "iterations", "jumps", "noise_std"] },
  },
  plan(config, note) {
    const stored = readMatrix(config.matrix, config, (message) => note(`matrix: ${message}`));
    const oriented = config.transpose ? transposed(stored) : stored;
    const H = { ...oriented, values: inSharedMemory(oriented.values) };
    const y = readVector(config.measurements, config, (message) => note(`measurements: ${message}`), H.rows);
    if (y.length !== H.rows) {
      const hint =
        y.length === H.cols
          ? `; its transpose fits, so ${config.transpose ? "leave out" : "give"} --transpose`
          : "; the matrix needs one row for each";
      throw new InputError(
        `${config.matrix} is ${H.rows} x ${H.cols}, but ${config.measurements} has ${y.length} measurements (${y.length} x 1)${hint}`,
      );
    }
    const { solver, maxIterations, tolerance } = config;
    const task = recoveryTask({ H, y, solver, maxIterations, tolerance });
    return {
      units: [{ tasks: 1, run: (execute) => execute(task) }],
      taskName: "signals",
      input: digestOf([y, H.values, ...("columnStarts" in H ? [H.columnStarts, H.rowIndices] : [])]),
      bytes: 16 * H.values.length + 400 * H.cols,
      seconds: 100 * (1e-9 * H.values.length + 4e-7 * H.cols),
      tabulate([found]: Recovery[], remark) {
        const { verdict, reasons, estimate, std, jumpProbability, status, iterations } = found;
        if (verdict === "uncertain") for (const reason of reasons) remark(`warning: ${reason}`);
        const summary = [
          {
            verdict,
            solver: found.solver,
            m: H.rows,
            n: H.cols,
            status,
            iterations,
            jumps: significant(sum(jumpProbability), 4),
            noise_std: significant(found.noiseStd, 3),
          },
        ];
        const entries = lazyRows(function* () {
          for (let i = 0; i < H.cols; i++)
            yield {
              index: i + 1,
              estimate: estimate[i],
              std: significant(std[i]),
              jump_probability: Number(jumpProbability[i].toFixed(7)),
            };
        });
        return {
          tables: { "estimate.csv": entries, "summary.csv": summary },
          summary,
          failure: verdict === "failed" ? `the recovery failed: ${reasons.join("; ")}` : undefined,
        };
      },
    };
  },
});
