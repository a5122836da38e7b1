// Lays saved runs of one command over each other, and takes each one's differences from the first.

import { join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { significant } from "../../base/rounding.ts";
import { keptPositive } from "../../base/statistics.ts";
import { lookUp, suggest } from "../../base/validation.ts";
import { commonKeys } from "../../io/config/index.ts";
import { digestOf } from "../../io/digest.ts";
import { shortPaths } from "../../io/paths.ts";
import { byFile, type Field, type Row } from "../../io/tables.ts";
import { type Command, defineCommand } from "../../runs/command.ts";
import { SavedRun } from "../../runs/folder/saved-run.ts";
import type { Comparison, Point } from "../../simulation/comparison.ts";
import { describeCriterion, type Target } from "../../simulation/criterion.ts";
import { matrixLabel } from "../../simulation/setting.ts";
import { keysOf, type Sweep, type SweptKey, withColumns } from "../../simulation/sweep/keys.ts";
import { type Sweepable, valueAt } from "../../simulation/sweep/paths.ts";
import { labelledMatrices } from "../../simulation/sweep/variants.ts";
import { type ComparedRun, configDifferences, counterpart, differenceOf, rival } from "./differences.ts";
import { compareFigures } from "./figures.ts";
import { CAPTIONS, COMPARISON, CONFIGS, OVERLAY, PLACES, placeColumnsIn } from "./tables.ts";

function openRuns(folders: string[]): ComparedRun[] {
  const twice = folders.find((folder, k) => folders.findIndex((other) => resolve(other) === resolve(folder)) < k);
  if (twice) throw new InputError(`${twice} is given twice`);
  const names = shortPaths(folders);
  const runs = folders.map((folder, k) => Object.assign(new SavedRun(folder), { name: names[k] }));
  const { command } = runs[0].manifest;
  const other = runs.find(({ manifest }) => manifest.command !== command);
  if (other)
    throw new InputError(
      `${folders[0]} is a run of ${command}, but ${other.folder} is one of ${other.manifest.command}`,
    );
  return runs;
}

/** Returns what the run's command declares for comparing, or throws if it declares nothing. */
function comparisonOf(
  { folder, manifest }: SavedRun,
  commands: Record<string, Command & { comparison?: Comparison }>,
): Comparison {
  const { comparison, children } = lookUp(commands, manifest.command, "command");
  if (comparison) return comparison;
  const [part] = children?.names(manifest.config) ?? [];
  if (part) throw new InputError(`${folder} is a whole reproduction; compare its parts, such as ${join(folder, part)}`);
  const comparable = Object.keys(commands).filter((name) => commands[name].comparison);
  throw new InputError(
    `runs of ${manifest.command} have no trials to compare; compare takes runs of ${comparable.join(", ")}`,
  );
}

/** Returns each key that any of the runs swept. */
function sweptKeys(runs: ComparedRun[]): SweptKey[] {
  const keys = runs.flatMap(({ manifest }) => keysOf(manifest.config.sweep as Sweep | undefined));
  return groupBy(keys, ({ column }) => column).map(([first]) => first);
}

/** Where any run swept a key or a list of matrices, the points of the others are placed at the one value that they had, if they state it. */
function placedAlike(runs: ComparedRun[], points: Point[][]): Point[][] {
  const namesMatrices = points.flat().some(({ place }) => "matrix" in place);
  return runs.map(({ manifest: { config } }, k) => {
    const fixed = sweptKeys(runs).flatMap(({ paths, column }): [string, Field][] => {
      const value = valueAt(config as Sweepable, paths[0]);
      return value === undefined ? [] : [[column, value]];
    });
    if (namesMatrices) fixed.push(["matrix", matrixLabel(labelledMatrices(config as Sweepable)[0])]);
    return points[k].map((point) => ({ ...point, place: { ...Object.fromEntries(fixed), ...point.place } }));
  });
}

/** Says what success meant in these runs: in one sentence if they agree, and otherwise in one for each. */
function describeCriteria(runs: ComparedRun[]): string[] {
  const sentences = runs.map(({ manifest }) => describeCriterion(manifest.config as unknown as Target));
  return new Set(sentences).size === 1 ? [sentences[0]] : runs.map(({ name }, k) => `${name}. ${sentences[k]}`);
}

const shown = (value: number): number | "" => (Number.isNaN(value) ? "" : significant(value, 4));

function comparisonRow(run: ComparedRun, point: Point, base: Point | undefined): Row {
  const { solver, measure, place } = point;
  const { value, low, high } = measure === "iterations" ? keptPositive(point) : point;
  const own = {
    run: run.name,
    solver,
    ...Object.fromEntries(Object.keys(PLACES).map((column) => [column, ""])),
    ...place,
    measure,
    value: shown(value),
    ci_low: shown(low),
    ci_high: shown(high),
  };
  const gap = base && differenceOf(point, base);
  if (!base || !gap || Number.isNaN(gap.value))
    return { ...own, against: "", difference: "", difference_low: "", difference_high: "", method: "", verdict: "" };
  const verdict =
    gap.low > 0
      ? "higher"
      : gap.high < 0
        ? "lower"
        : gap.low === 0 && gap.high === 0
          ? "same"
          : Number.isNaN(gap.low)
            ? ""
            : "unclear";
  return {
    ...own,
    against: base.solver,
    difference: shown(gap.value),
    difference_low: shown(gap.low),
    difference_high: shown(gap.high),
    method: gap.method,
    verdict,
  };
}

/** Returns the rows to print, without the columns that are the same in every row. */
function summarise(rows: Row[]): Row[] {
  const compared = rows.filter(({ difference }) => difference !== "");
  const listed = compared.length > 0 ? compared : rows;
  const places = ["run", "solver", ...placeColumnsIn(rows[0]), "measure"].filter(
    (column) =>
      ["run", "solver", "measure"].includes(column) || listed.some((row) => row[column] !== listed[0][column]),
  );
  return listed.map((row) => ({
    ...Object.fromEntries(places.map((column) => [column, row[column]])),
    value: row.value,
    against: row.against,
    difference: row.difference,
    "95 % interval": row.difference_low === "" ? "" : `${row.difference_low} to ${row.difference_high}`,
    verdict: row.verdict,
  }));
}

export const compare = defineCommand({
  schema: () =>
    z.strictObject({
      ...commonKeys,
      runs: z.array(z.string()).min(1).max(50).describe("the run folders; differences are taken from the first"),
      against: z
        .string()
        .optional()
        .describe("take differences within each run instead, from the solver with this label"),
    }),
  fileKeys: ["runs"],
  tables: byFile(COMPARISON, CONFIGS, OVERLAY, CAPTIONS),
  plan(config, { note, commands }) {
    const { against } = config;
    if (config.runs.length < 2 && against === undefined)
      throw new InputError("runs: give two or more run folders, or --against LABEL to compare the solvers of one");
    const runs = openRuns(config.runs);
    const comparison = comparisonOf(runs[0], commands);
    const table = comparison.table(runs[0]);
    if (runs.some((run) => comparison.table(run) !== table))
      throw new InputError("some of these runs are on an image or a signal from a file, and some are not");
    const points = placedAlike(
      runs,
      runs.map((run) => [
        ...comparison.points(run),
        ...((against !== undefined && comparison.successRates?.(run)) || []),
      ]),
    );
    const swept = sweptKeys(runs).map(({ column }) => column);
    const blanks = Object.fromEntries(swept.map((column) => [column, ""]));
    const rows = runs.flatMap((run, k) => {
      const labels = [...new Set(points[k].map(({ solver }) => solver))];
      if (against !== undefined && !labels.includes(against))
        throw new InputError(`${run.folder} has no solver labelled "${against}"; ${suggest(against, labels)}`);
      const baseOf = (point: Point): Point | undefined =>
        against !== undefined ? rival(point, points[k], against) : k > 0 ? counterpart(point, points[0]) : undefined;
      return points[k].map((point): Row => ({ ...blanks, ...comparisonRow(run, point, baseOf(point)) }));
    });
    const configs = configDifferences(runs);
    for (const same of groupBy(configs, ({ key }) => key))
      note(`${same[0].key} differs: ${same.map(({ run, setting }) => `${setting} in ${run}`).join("; ")}`);
    if (configs.length === 0 && runs.length > 1) note("the configs are the same");
    const alone = rows.filter(({ run, difference }) => run !== runs[0].name && difference === "").length;
    if (alone > 0 && against === undefined)
      note(`${alone} of the later runs' points have no value, or none to match in ${runs[0].name}`);
    const overlaid = runs.flatMap((run) => run.rows(table).map((row) => ({ run: run.name, ...blanks, ...row })));
    // The table takes its columns from its first row, and only some runs may name their matrices.
    const drawn = overlaid.some((row) => "matrix" in row)
      ? overlaid.map((row: Row) => ({ ...row, matrix: row.matrix ?? "" }))
      : overlaid;
    const caption = comparison.isPrediction ? [] : describeCriteria(runs);
    return {
      units: [],
      taskName: "runs",
      moreTables: withColumns(byFile(COMPARISON), swept),
      bytes: 0,
      seconds: 0,
      reads: runs.map(({ folder }) => join(folder, table.file)),
      input: digestOf(runs.map(({ folder }) => resolve(folder))),
      tabulate: () => ({
        tables: {
          "comparison.csv": rows,
          "configs.csv": configs,
          "overlay.csv": drawn,
          "captions.csv": caption.map((line) => ({ caption: line })),
        },
        caption,
        summary: summarise(rows),
      }),
    };
  },
  figures: { names: ["overlay", "differences"], draw: compareFigures },
});
