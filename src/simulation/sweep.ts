// The same experiment at each of several noise levels, lengths or finenesses of a scene.

import { z } from "zod";
import type { Note } from "../base/errors.ts";
import { combinations } from "../base/lists.ts";
import { numberList } from "../io/config/index.ts";
import { LIMITS, requireRoomFor, requireTotalTrials, requireWithin } from "../io/limits.ts";
import { lazyRows, type Row, type TableSpec } from "../io/tables.ts";
import { oversample } from "../plugins/file-signal.ts";
import { countTasks, type Unit } from "../runs/execute/task.ts";
import { joinPlans, type Plan } from "../runs/plan.ts";
import { length } from "./config/schema.ts";

export const sweep = z
  .strictObject({
    noiseVariance: numberList(z.number().min(0).max(1e24)).optional(),
    n: numberList(length).optional(),
    oversample: numberList(oversample.unwrap()).optional(),
  })
  .optional()
  .describe("repeat the experiment for each of these values, or each pair of them");
export type Sweep = z.output<typeof sweep>;

const COLUMNS = { noiseVariance: "noise_variance", n: "n", oversample: "oversample" } as const;

/** The tables, with room for a last column for each swept key that they lack. */
export function sweepable<const Tables extends Record<string, TableSpec>>(tables: Tables): Tables {
  const extended = Object.entries(tables).map(([file, spec]) => [
    file,
    spec.columns
      ? { ...spec, optional: Object.values(COLUMNS).filter((column) => !spec.columns?.includes(column)) }
      : spec,
  ]);
  return Object.fromEntries(extended);
}

export function swept<Config extends { sweep?: Sweep }, Result>(
  config: Config,
  note: Note,
  planOne: (config: Config, note: Note) => Plan<Result>,
): Plan {
  const keys = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).filter((key) => config.sweep?.[key]);
  if (keys.length === 0) return planOne(config, note);
  requireWithin(
    keys.reduce((count, key) => count * (config.sweep?.[key]?.length ?? 1), 1),
    LIMITS.candidates,
    "sweep: the number of its settings",
  );
  const variants = combinations(Object.fromEntries(keys.map((key) => [key, config.sweep?.[key] ?? []])));
  const plans = variants.map((values, k) => {
    const plan = planOne({ ...config, ...values }, note);
    // The settings are alike in size, so the first tells whether all will fit.
    if (k === 0) requireTotalTrials(variants.length * countTasks(plan.units));
    if (k === 0) requireRoomFor({ cells: variants.length * plan.units.length });
    return plan;
  });
  const units = plans.flatMap((plan, variant) =>
    plan.units.map(
      ({ tasks, run }): Unit => ({ tasks, run: async (execute) => ({ variant, result: await run(execute) }) }),
    ),
  );
  requireTotalTrials(countTasks(units));
  return {
    ...joinPlans(plans),
    units,
    tabulate(all: { variant: number; result: Result }[], remark) {
      const parts = variants.flatMap((values, k) => {
        const results = all.filter(({ variant }) => variant === k).map(({ result }) => result);
        const columns: Row = Object.fromEntries(keys.map((key) => [COLUMNS[key], values[key]]));
        const named: Note = (message) =>
          remark(`${message} (${keys.map((key) => `${key} = ${values[key]}`).join(", ")})`);
        return results.length > 0 ? [{ columns, ...plans[k].tabulate(results, named) }] : [];
      });
      const joined = (file: string): Iterable<Row> =>
        lazyRows(function* () {
          for (const { tables, columns } of parts) for (const row of tables[file] ?? []) yield { ...row, ...columns };
        });
      return { tables: Object.fromEntries(Object.keys(parts[0].tables).map((file) => [file, joined(file)])) };
    },
  };
}
