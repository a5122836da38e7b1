// The figures of compare: the runs over each other, and their differences.

import { distinct, groupBy } from "../../base/lists.ts";
import type { Field, Row } from "../../io/tables.ts";
import { axis, bars, type Figure, layer, layout, logAxis, markers, panel, type Spec } from "../../report/chart.ts";
import { plainText, tidyLabel } from "../../report/labels.ts";
import type { Legend } from "../../report/legend.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { casePanels } from "../../simulation/figures/cases.ts";
import { legendFor, RATE, SPARSITY } from "../../simulation/figures/legend.ts";
import { keyOfColumn } from "../../simulation/sweep/keys.ts";
import { CAPTIONS, COMPARISON, CONFIGS, OVERLAY, placeColumnsIn, sweptColumnsIn } from "./tables.ts";

/** Returns a cell that says where a point was measured, in words. */
const describe = (column: string, cell: Field): string =>
  column === "matrix" ? String(cell) : keyOfColumn(column).describe(Number(cell));

const MEASURES: Record<string, string> = {
  k_over_m: "threshold, K/M",
  m_over_n: "least M/N",
  success: "share of trials that succeed",
  iterations: "iterations to the target",
  final_nmse_db: "final NMSE (dB)",
  log2_seconds: "log\u2082 of the time to the target",
};

/** Names a row by its cells in those of these columns that vary. */
function namer(rows: Row[], columns: string[]): (row: Row) => string[] {
  const varying = columns.filter((column) => rows.some((row) => row[column] !== rows[0][column]));
  return (row) => varying.filter((column) => row[column] !== "").map((column) => describe(column, row[column]));
}

const numbers = (rows: Row[], column: string): number[] => rows.map((row) => Number(row[column]));
const finite = (rows: Row[], column: string): Row[] => rows.filter((row) => Number.isFinite(row[column]));

/** A solver keeps its colour and marker in every run, and each run has its own kind of line. */
function curves(rows: Row[], runs: string[], x: Spec, y: Spec, legend: Legend, marked: boolean): Spec[] {
  const strokeDash = {
    field: "run",
    type: "nominal",
    title: null,
    scale: { domain: runs },
    legend: { symbolType: "stroke", symbolSize: 500, symbolStrokeColor: "#333" },
  };
  const opacity = { field: "first", type: "nominal", legend: null, scale: { domain: [1, 0], range: [0.45, 1] } };
  const shown = rows.map((row) => ({ ...row, first: Number(row.run === runs[0]) }));
  return [
    layer(shown, { type: "line", strokeWidth: 1.5, clip: true }, { x, y, color: legend.color, strokeDash }),
    layer(
      marked ? shown : [],
      { type: "point", filled: true, size: 36 },
      { x, y, color: legend.color, shape: legend.shape, opacity },
    ),
  ];
}

function overlayPanels(rows: Row[], runs: string[], legend: Legend, swept: string[]): Spec[] {
  // Runs on one matrix each share a panel.
  const mixed = groupBy(rows, ({ run }) => run).some((own) => own.some(({ matrix }) => matrix !== own[0].matrix));
  const title = namer(rows, [...(mixed ? ["matrix"] : []), ...swept]);
  const [first] = rows;
  // The least M/N is one number, which its difference shows.
  if ("fit" in first && !("k_over_m" in first)) return [];
  if ("iteration" in first) {
    const floor = rows.reduce((least, row) => Math.min(least, Number(row.nmse_db)), -10);
    const x = logAxis("iteration", "iteration", numbers(rows, "iteration"));
    const y = axis("nmse_db", "NMSE (dB)", { domain: [10 * Math.floor(floor / 10), 10], nice: false });
    const thinned = rows.filter(({ iteration }) => Number(iteration) % Math.ceil(Number(iteration) / 40) === 0);
    return casePanels(thinned, (own) => curves(own, runs, x, y, legend, false), title);
  }
  if ("density_db" in first) {
    const x = axis("difference", "difference of neighbouring entries");
    const y = axis("density_db", "density (dB)");
    return casePanels(finite(rows, "density_db"), (own) => curves(own, runs, x, y, legend, false));
  }
  if ("seconds" in first) {
    const timed = finite(rows, "seconds");
    if (timed.length === 0) return [];
    const x = logAxis("n", "N", numbers(timed, "n"), 1.1);
    const y = logAxis("seconds", "seconds to the target", numbers(timed, "seconds"), 1.3);
    return casePanels(
      timed,
      (own) => curves(own, runs, x, y, legend, true),
      mixed ? namer(rows, ["matrix"]) : undefined,
    );
  }
  const x = axis("m_over_n", RATE, { zero: true, padding: 12, domainMin: 0 });
  const y = axis("k_over_m", SPARSITY, { zero: true });
  const groups = groupBy(finite(rows, "k_over_m"), title);
  const [width, height] = groups.length > 1 ? [310, 260] : [520, 420];
  return groups.map((own) =>
    panel(
      title(own[0]).join(", "),
      [bars(own, x, y, ["ci_low", "ci_high"], legend), ...curves(own, runs, x, y, legend, true)],
      width,
      height,
    ),
  );
}

/** A line for each point, with the interval of its difference. */
function differencePanels(rows: Row[], legend: Legend): Spec[] {
  const place = namer(rows, placeColumnsIn(rows[0] ?? {}));
  const several = distinct(rows.map(({ run }) => run)).length > 1;
  const name = (row: Row): string =>
    [
      ...(several ? [row.run] : []),
      row.solver === row.against ? row.solver : `${row.solver} \u2212 ${row.against}`,
      ...place(row),
    ]
      .map(tidyLabel)
      .join(", ");
  return groupBy(rows, ({ measure }) => measure).map((own) => {
    const points = own.slice(0, 200).map((row) => ({ ...row, point: name(row) }));
    const x = axis("difference", `difference in ${MEASURES[own[0].measure]}`, { zero: true, padding: 10 });
    const y = {
      field: "point",
      type: "nominal",
      sort: distinct(points.map(({ point }) => point)),
      title: null,
      axis: { labelLimit: 420, ticks: false, labelPadding: 6 },
    };
    const layers = [
      layer([{ difference: 0 }], { type: "rule", color: "#555" }, { x }),
      layer(
        finite(points, "difference_low"),
        { type: "rule", strokeWidth: 1.5 },
        { x: { ...x, field: "difference_low" }, x2: { field: "difference_high" }, y, color: legend.color },
      ),
      markers(points, x, y, legend),
    ];
    return panel(undefined, layers, 380, 16 * points.length + 8);
  });
}

export function compareFigures(run: SavedRun): Figure[] {
  const drawn = run.rows(OVERLAY).map((row): Row => ({ ...row, run: tidyLabel(row.run) }));
  const runs = distinct(drawn.map((row) => String(row.run)));
  const legend = legendFor(run, drawn, "solver", { hasOwnDashes: true });
  const keys = distinct(run.rows(CONFIGS).map(({ key }) => key));
  const differing =
    keys.length > 0
      ? `Their configs differ in ${keys.slice(0, 6).map(tidyLabel).join(", ")}${keys.length > 6 ? " and more" : ""}`
      : runs.length > 1
        ? "Their configs are the same"
        : `The run ${runs[0]}`;
  const comparison = run.rows(COMPARISON);
  const swept = sweptColumnsIn(comparison[0] ?? {});
  const criteria = run.rowsIfAny(CAPTIONS).map(({ caption }) => plainText(caption));
  const figure = (name: string, title: string, note: string, panels: Spec[], columns: number): Figure[] =>
    panels.length > 0
      ? [{ name, caption: `${title}. ${note}.`, spec: layout(title, [note, ...criteria], panels, columns) }]
      : [];
  return [
    ...figure(
      "overlay",
      "Simulated runs compared",
      differing,
      overlayPanels(legend.tag(drawn), runs, legend, swept),
      2,
    ),
    ...figure(
      "differences",
      `Differences from ${tidyLabel(run.manifest.config.against ?? runs[0])}`,
      "Bars are 95 % intervals",
      differencePanels(legend.tag(finite(comparison, "difference")), legend),
      1,
    ),
  ];
}
