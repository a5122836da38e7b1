// Figures with a panel for each case.

import { groupBy } from "../../base/lists.ts";
import type { Row } from "../../io/tables.ts";
import {
  axis,
  band,
  type Figure,
  layout,
  lines,
  logAxis,
  markers,
  panel,
  predicted,
  reference,
  type Spec,
} from "../../report/chart.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { TRACE, type TraceRow } from "../tables.ts";
import { areFarApart, MEDIAN, medians, THEORY } from "./guides.ts";
import { legendFor, settingOf, sweepOf } from "./legend.ts";

export function casePanels<One extends Row>(
  rows: One[],
  layersOf: (rows: One[]) => Spec[],
  more: (row: One) => string[] = () => [],
): Spec[] {
  const title = (row: One): string => [`K/M = ${row.k_over_m}`, `M/N = ${row.m_over_n}`, ...more(row)].join(", ");
  return groupBy(rows, title).map((own) => panel(title(own[0]), layersOf(own), 310, 220));
}

/** About `perDecade` rows of each series for each factor of ten in the iteration, and its last. */
function spacedOut<One extends TraceRow & { series: string }>(rows: One[], perDecade: number): One[] {
  const slot = ({ iteration }: TraceRow): number => Math.floor(perDecade * Math.log10(iteration));
  return groupBy(rows, (row) => row.series).flatMap((own) =>
    own.filter((row, k) => k === 0 || k === own.length - 1 || slot(row) > slot(own[k - 1])),
  );
}

/** Returns the rows of the series whose median ends far from their mean. */
function withTellingMedians<One extends TraceRow>(rows: One[], seriesOf: (row: One) => unknown): One[] {
  return groupBy(rows, seriesOf)
    .filter((own) => areFarApart(own[own.length - 1].nmse_db, own[own.length - 1].p50_db))
    .flat();
}

/** `theory` has predicted traces, which are drawn under the measured ones. */
export function traceFigure(run: SavedRun, title: string, notes: string[], theory: TraceRow[] = []): Figure {
  const rows = run.rows(TRACE);
  const panelOf = (row: TraceRow): string => [row.k_over_m, row.m_over_n, ...settingOf(run, row)].join();
  const telling = withTellingMedians(rows, (row) => [row.solver, panelOf(row)]);
  const predictions = theory.filter(({ iteration }) => iteration < Infinity);
  const guides = [...(predictions.length > 0 ? [THEORY] : []), ...(telling.length > 0 ? [MEDIAN] : [])];
  const legend = legendFor(run, rows, "solver", { guides });
  // A run that blows up would squeeze all the others into a corner.
  const floor = rows.reduce((least, row) => Math.min(least, row.p10_db ?? row.nmse_db), -10);
  const y = axis("nmse_db", "NMSE (dB)", { domain: [10 * Math.floor(floor / 10), 10], nice: false });
  const x = logAxis(
    "iteration",
    "iteration",
    rows.map((row) => row.iteration),
  );
  const targets = sweepOf(run).successNmse
    ? []
    : [{ nmse_db: 10 * Math.log10(Number(run.manifest.config.successNmse)) }];
  const panels = casePanels(
    legend.tag(rows),
    (own) => {
      const smooth = spacedOut(own, 30);
      const here = (others: TraceRow[]): TraceRow[] =>
        spacedOut(legend.tag(others.filter((row) => panelOf(row) === panelOf(own[0]))), 30);
      return [
        reference(targets, { type: "rule", strokeDash: [3, 3], clip: true }, { y }),
        ...("p10_db" in own[0] ? [band(smooth, x, y, ["p10_db", "p90_db"], legend)] : []),
        ...(predictions.length > 0 ? [predicted(here(predictions), x, y, legend)] : []),
        ...(telling.length > 0 ? [medians(here(telling), x, { ...y, field: "p50_db" }, legend)] : []),
        lines(smooth, x, y, legend),
        markers(spacedOut(own, 3), x, y, legend, { size: 35, clip: true }),
      ];
    },
    (row) => settingOf(run, row),
  );
  return {
    name: "trace",
    caption: "NMSE after each iteration. The dashed line is the target.",
    spec: layout(
      title,
      [...notes, predictions.length > 0 ? "State evolution leaves out any damping" : undefined, legend.footnote],
      panels,
      2,
    ),
  };
}
