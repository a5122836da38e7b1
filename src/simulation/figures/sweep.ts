// A result against each swept key.

import { counter, distinct, groupBy } from "../../base/lists.ts";
import type { Row } from "../../io/tables.ts";
import { axis, bars, layer, lines, logAxis, markers, panel, predicted, type Spec } from "../../report/chart.ts";
import { tidyLabel } from "../../report/labels.ts";
import type { Legend } from "../../report/legend.ts";
import { nameIn } from "../../report/style.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { keysOf, keysSetIn, type SweptKey, sweptCells } from "../sweep/keys.ts";
import { areFarApart, FLOOR_LINE, floorLine, MEDIAN, medians, THEORY } from "./guides.ts";
import { legendFor, sweepOf } from "./legend.ts";

/** One solver's result at one setting. Its other cells say where. Whatever is NaN is not drawn. */
export type SweptPoint = Row & {
  solver: string;
  value: number;
  low: number;
  high: number;
  /** 1 for a value that is only a bound, or rests on few trials. It is drawn faint. */
  is_bound: number;
  median: number;
  theory: number;
  floor: number;
};

export const NO_GUIDES = { median: Number.NaN, theory: Number.NaN, floor: Number.NaN };

/** Returns the largest gap between neighbours over the smallest, which is 1 for an even spacing. */
function unevenness(sorted: number[]): number {
  const gaps = sorted.slice(1).map((value, k) => value - sorted[k]);
  return Math.max(...gaps) / Math.min(...gaps);
}

/** More values than this are not each given a tick. */
const MOST_TICKS = 8;
/** A plain format would take its precision from the axis, and write 45 as 5e+1. */
const IN_FULL = "format(datum.value, '~g')";

/** Returns a logarithmic axis for values that are spaced more evenly on one. Such an axis may start at zero. */
export function sweptAxis(field: string, title: string, given: number[]): Spec {
  const values = distinct(given).sort((a, b) => a - b);
  const positive = values.filter((value) => value > 0);
  const isGeometric =
    positive.length > 2 ? unevenness(positive.map(Math.log)) < unevenness(positive) : positive[1] >= 10 * positive[0];
  const ticks = values.length <= MOST_TICKS && { values, labelExpr: IN_FULL, labelOverlap: true, labelFlush: false };
  // The axis spans every value, even those at which there is nothing to draw.
  const span = { domain: [values[0], values[values.length - 1]], nice: false, padding: 12 };
  if (!isGeometric || values[0] < 0) return axis(field, title, span, ticks || {});
  const log = logAxis(field, title, positive);
  if (values[0] > 0) return { ...log, scale: { type: "log", ...span }, ...(ticks && { axis: ticks }) };
  const scale = { type: "symlog", constant: positive[0] / 2, ...span };
  return axis(
    field,
    title,
    scale,
    ticks || { values: [0, ...(log.axis as { values: number[] }).values], labelExpr: IN_FULL },
  );
}

const drawable = <One extends Row>(rows: One[], field: string): One[] =>
  rows.filter((row) => Number.isFinite(row[field]));

/** Returns the rows of the solvers whose median and mean are somewhere far apart. */
function withTellingMedians<One extends SweptPoint>(rows: One[]): One[] {
  const solvers = rows.filter(({ value, median }) => areFarApart(value, median)).map(({ solver }) => solver);
  return rows.filter(({ solver }) => solvers.includes(solver));
}

function layersOf(points: SweptPoint[], x: Spec, y: Spec, legend: Legend): Spec[] {
  const rows = legend.tagApart(points);
  const measured = drawable(rows, "value");
  const on = (field: string): Spec => ({ ...y, field });
  const theory = drawable(legend.tag(points), "theory");
  // A line through one point would not be seen.
  const lone = groupBy(theory, ({ solver }) => solver)
    .filter(({ length }) => length === 1)
    .flat();
  const tick = { type: "tick", orient: "horizontal", thickness: THEORY.width, size: 18, opacity: 0.3 };
  return [
    predicted(theory, x, on("theory"), legend),
    ...(lone.length > 0 ? [layer(lone, tick, { x, y: on("theory"), color: legend.color })] : []),
    floorLine(
      groupBy(drawable(points, "floor"), (row) => row[String(x.field)]).map(([first]) => first),
      x,
      on("floor"),
    ),
    medians(drawable(withTellingMedians(rows), "median"), x, on("median"), legend),
    bars(rows, x, y, ["low", "high"], legend),
    lines(measured, x, y, legend, { strokeWidth: 1.2 }),
    markers(
      measured.filter((row) => !row.is_bound),
      x,
      y,
      legend,
      { size: 35 },
    ),
    markers(
      measured.filter((row) => row.is_bound),
      x,
      y,
      legend,
      { size: 35, opacity: 0.35 },
    ),
  ];
}

/** Returns the keys that are worth an axis. */
export function drawnKeys(run: SavedRun): SweptKey[] {
  const keys = keysOf(sweepOf(run));
  return keys.some(({ values }) => values.length > 1) ? keys.filter(({ values }) => values.length > 1) : keys;
}

/**
 * Returns a panel for each key, at each setting of the other keys, and for each matrix and case. `points` are in the order of
 * their table, and `y` reads their `value`. `across` may give a key an axis of its own.
 */
export function sweepPanels(
  run: SavedRun,
  points: SweptPoint[],
  y: Spec,
  keys: (SweptKey & { across?: Spec })[],
): { panels: Spec[]; legend: Legend } {
  const sweep = sweepOf(run);
  const guides = [
    ...(drawable(points, "theory").length > 0 ? [THEORY] : []),
    ...(withTellingMedians(points).length > 0 ? [MEDIAN] : []),
    ...(drawable(points, "floor").length > 0 ? [FLOOR_LINE] : []),
  ];
  const legend = legendFor(run, points, "solver", { guides });
  // A sweep may move a case's K/M or M/N, so a case is known by its place in the order.
  const count = counter<string>();
  const placed = points.map((row) => ({
    ...row,
    place: count(JSON.stringify([row.solver, row.matrix, sweptCells(row, sweep)])),
  }));
  const hasMatrices = points.some(({ matrix }) => matrix !== points[0].matrix);
  const groups = keys.flatMap((key) => {
    const others = (row: Row): SweptKey[] => keysSetIn(row, sweep).filter(({ column }) => column !== key.column);
    const setting = (row: Row): string[] => others(row).map(({ column, describe }) => describe(Number(row[column])));
    const shown = placed.filter(
      (row: Row) => row[key.column] !== "" && Number.isFinite(row[String(key.across?.field ?? key.column)]),
    );
    return groupBy(shown, (row: Row) => [row.matrix, row.place, setting(row)]).map((rows: SweptPoint[]) => {
      const [first] = rows;
      const fixed = Object.entries({ k_over_m: "K/M", m_over_n: "M/N" }).flatMap(([column, name]) =>
        column in first && rows.every((row) => row[column] === first[column]) ? `${name} = ${first[column]}` : [],
      );
      const title = distinct([
        ...(hasMatrices ? [nameIn(run.style, String(first.matrix))] : []),
        ...fixed,
        ...setting(first),
      ]);
      const name = nameIn(run.style, key.paths[0]);
      const at = rows.map((row) => ({ ...row, at: Number(row[key.column]) }));
      const x =
        key.across ??
        sweptAxis(
          "at",
          tidyLabel(name === key.paths[0] ? key.title : name),
          at.map((row) => row.at),
        );
      return { title: title.join(", "), layers: layersOf(at, x, y, legend) };
    });
  });
  const [width, height] = groups.length > 1 ? [310, 240] : [460, 330];
  return { panels: groups.map(({ title, layers }) => panel(title, layers, width, height)), legend };
}
