// Repeats a plan for each setting of a sweep, and joins the tables.

import type { Note } from "../../base/errors.ts";
import { distinct, groupBy } from "../../base/lists.ts";
import { requireRoomFor, requireTotalTrials } from "../../io/limits.ts";
import { lazyRows, type ResultTables, type Row } from "../../io/tables.ts";
import { countTasks, type Unit } from "../../runs/execute/task.ts";
import { joinPlans, type Output, type Plan } from "../../runs/plan.ts";
import { keysOf, keysSetIn, type Sweep, withColumns } from "./keys.ts";
import type { Sweepable } from "./paths.ts";
import type { Variant } from "./variants.ts";

type Part = { cells: Row } & Pick<Output, "tables">;

function joinTables(parts: Part[], tables: ResultTables): Output["tables"] {
  const joined = (file: string): Iterable<Row> => {
    // The headings of an open table are its cases, which a sweep may change.
    const headings = tables[file].isOpen ? parts.flatMap((part) => [...part.tables[file]].flatMap(Object.keys)) : [];
    const blanks = Object.fromEntries(headings.map((heading) => [heading, ""]));
    return lazyRows(function* () {
      for (const part of parts) for (const row of part.tables[file] ?? []) yield { ...blanks, ...row, ...part.cells };
    });
  };
  return Object.fromEntries(
    distinct(parts.flatMap((part) => Object.keys(part.tables))).map((file) => [file, joined(file)]),
  );
}

/** Returns the settings that a note holds for, such as " (n = 64; n = 128)". */
function describeSettings(settings: Row[], sweep: Sweep | undefined): string {
  const words = settings.map((cells) =>
    keysSetIn(cells, sweep)
      .map(({ paths, column }) => `${paths[0]} = ${cells[column]}`)
      .join(", "),
  );
  return words.some(Boolean) ? ` (${distinct(words).filter(Boolean).join("; ")})` : "";
}

export function planVariants<Config extends Sweepable, Result>(
  variants: Variant<Config>[],
  tables: ResultTables,
  planOne: (config: Config) => Plan<Result>,
): Plan {
  const [{ config: first, cells: firstCells }] = variants;
  if (Object.keys(firstCells).length === 0) return planOne(first);
  const plans = variants.map(({ config }, k) => {
    const plan = planOne(config);
    // The settings are alike in size, so the first tells whether all will fit.
    if (k === 0) requireTotalTrials(variants.length * countTasks(plan.units));
    if (k === 0) requireRoomFor({ cells: variants.length * plan.units.length });
    return plan;
  });
  const units = plans.flatMap((plan, variant) =>
    plan.units.map(
      (unit): Unit => ({ ...unit, run: async (execute) => ({ variant, result: await unit.run(execute) }) }),
    ),
  );
  requireTotalTrials(countTasks(units));
  return {
    ...joinPlans(plans),
    units,
    moreTables: withColumns(
      tables,
      keysOf(first.sweep).map(({ column }) => column),
    ),
    tabulate(all: { variant: number; result: Result }[], note) {
      const remarks: { message: string; cells: Row }[] = [];
      const parts = variants.flatMap(({ cells }, k) => {
        const results = all.filter(({ variant }) => variant === k).map(({ result }) => result);
        const remark: Note = (message) => void remarks.push({ message, cells });
        return results.length > 0 ? [{ cells, ...plans[k].tabulate(results, remark) }] : [];
      });
      for (const same of groupBy(remarks, ({ message }) => message))
        note(
          same[0].message +
            describeSettings(
              same.map(({ cells }) => cells),
              first.sweep,
            ),
        );
      return { tables: joinTables(parts, tables) };
    },
  };
}
