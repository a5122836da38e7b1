// The whole paper as one run, with a child run for each figure and table.

import { z } from "zod";
import { label } from "../../base/validation.ts";
import { commonKeys } from "../../io/config/index.ts";
import { byFile } from "../../io/tables.ts";
import { trackOptions } from "../../io/tracks/index.ts";
import { PAPER_COMPARISON } from "../../paper/compare.ts";
import { chooseParts, partConfig, SCALES, type Scale } from "../../paper/parts.ts";
import { reportReproduction } from "../../paper/report.ts";
import { defineCommand } from "../../runs/command.ts";
import { NO_WORK } from "../../runs/plan.ts";
import type { BuiltInSolvers } from "../../solvers/registry.ts";

const names = z.union([z.string(), z.array(label)]);

const schema = () =>
  z.strictObject({
    $schema: commonKeys.$schema,
    command: commonKeys.command,
    scale: z.enum(SCALES).optional().describe("how much of the paper's protocol to run; quick by default"),
    only: names.optional().describe("some parts only, such as figure-6"),
    set: z.array(z.string()).optional().describe("key=value assignments, for each part that has the key"),
    solvers: (names as z.ZodType<string | string[], (keyof BuiltInSolvers | "tvamp-paper" | "tvamp-paper-flsa")[]>)
      .optional()
      .describe("the solvers to run, by name or label"),
    seed: z.int().optional().describe("the seed of every random stream"),
    trials: z.int().optional().describe("the trials of each part, in place of those of the scale"),
    data: z.string().optional().describe("the tracks for Figure 13; a simulated one without it"),
    ...trackOptions,
  });

const listed = (value: unknown): string[] | undefined =>
  value === undefined
    ? undefined
    : [value].flat().flatMap((text) =>
        String(text)
          .split(",")
          .map((one) => one.trim()),
      );

export const reproduce = defineCommand({
  schema,
  fileKeys: ["data", "positions"],
  plan: () => NO_WORK,
  canContinue: (key, config, earlier) =>
    key === "only" || (key === "trials" && !(Number(earlier.trials) > Number(config.trials))),
  tables: byFile(PAPER_COMPARISON),
  children: {
    normalise: ({ $schema: _schema, command: _command, scale = "quick", only, solvers, ...keys }) => ({
      scale,
      only: only && chooseParts(listed(only)),
      solvers: solvers && String(solvers),
      ...keys,
    }),
    nameOf: ({ scale }) => `reproduce-${scale}`,
    names: ({ only }) => chooseParts(listed(only)),
    configOf: (name, { scale }) => partConfig(name, scale as Scale),
    summarise: reportReproduction,
  },
});
