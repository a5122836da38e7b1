// Repeats a plan for each combination of the values that a config sweeps.

import type { Note } from "../base/errors.ts";
import { combinations } from "../base/lists.ts";
import { LIMITS, requireRoomFor, requireTotalTrials, requireWithin } from "../io/limits.ts";
import { lazyRows, type Row } from "../io/tables.ts";
import { countTasks, type Unit } from "../runs/execute/task.ts";
import { joinPlans, type Plan } from "../runs/plan.ts";
import { keysOf, SWEEP_KEYS, type Sweep } from "./sweep-keys.ts";

export function swept<Config extends { sweep?: Sweep }, Result>(
  config: Config,
  note: Note,
  planOne: (config: Config, note: Note) => Plan<Result>,
): Plan {
  const keys = keysOf(config.sweep).map(({ key }) => key);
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
        const columns: Row = Object.fromEntries(keys.map((key) => [SWEEP_KEYS[key].column, values[key]]));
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
