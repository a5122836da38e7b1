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
  reference,
  type Spec,
} from "../../report/chart.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { TRACE, type TraceRow } from "../tables.ts";
import { legendFor, variantOf } from "./legend.ts";

export function casePanels<One extends Row>(
  rows: One[],
  layersOf: (rows: One[]) => Spec[],
  more: (row: One) => string[] = () => [],
): Spec[] {
  const title = (row: One): string => [`K/M = ${row.k_over_m}`, `M/N = ${row.m_over_n}`, ...more(row)].join(", ");
  return groupBy(rows, title).map((own) => panel(title(own[0]), layersOf(own), 310, 220));
}

/** About `perDecade` rows of each series for each factor of ten in the iteration, and its last. */
function spacedOut(rows: (TraceRow & { series: string })[], perDecade: number): TraceRow[] {
  const slot = ({ iteration }: TraceRow): number => Math.floor(perDecade * Math.log10(iteration));
  return groupBy(rows, (row) => row.series).flatMap((own) =>
    own.filter((row, k) => k === 0 || k === own.length - 1 || slot(row) > slot(own[k - 1])),
  );
}

export function traceFigure(run: SavedRun, title: string, notes: string[]): Figure {
  const rows = run.rows(TRACE);
  const legend = legendFor(run, rows);
  // A run that blows up would squeeze all the others into a corner.
  const floor = rows.reduce((least, row) => Math.min(least, row.p10_db ?? row.nmse_db), -10);
  const y = axis("nmse_db", "NMSE (dB)", { domain: [10 * Math.floor(floor / 10), 10], nice: false });
  const x = logAxis(
    "iteration",
    "iteration",
    rows.map((row) => row.iteration),
  );
  const target = 10 * Math.log10(Number(run.manifest.config.successNmse));
  const panels = casePanels(
    legend.tag(rows),
    (own) => {
      const smooth = spacedOut(own, 30);
      return [
        reference([{ nmse_db: target }], { type: "rule", strokeDash: [3, 3], clip: true }, { y }),
        ...("p10_db" in own[0] ? [band(smooth, x, y, ["p10_db", "p90_db"], legend)] : []),
        lines(smooth, x, y, legend),
        markers(spacedOut(own, 3), x, y, legend, { size: 35, clip: true }),
      ];
    },
    (row) => variantOf(run, row),
  );
  return {
    name: "trace",
    caption: "NMSE after each iteration. The dashed line is the target.",
    spec: layout(title, [...notes, legend.footnote], panels, 2),
  };
}
