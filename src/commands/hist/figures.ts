// The figure of hist: the density of the estimated differences.

import type { SeriesStyle } from "../../base/series-style.ts";
import { meanInterval } from "../../base/statistics.ts";
import type { Row } from "../../io/tables.ts";
import { axis, bars, type Figure, layout, lines, markers } from "../../report/chart.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { casePanels } from "../../simulation/figures/cases.ts";
import { legendFor, setupOf } from "../../simulation/figures/legend.ts";
import { DENSITY, type DensityRow, PEAKS, TRUE_SIGNAL } from "./tables.ts";

const TRUTH_STYLE = new Map<string, SeriesStyle>([[TRUE_SIGNAL, { colour: "#000000", marker: "stroke" }]]);

export function densityFigures(run: SavedRun): Figure[] {
  const rows = run.rows(DENSITY).filter((row) => Number.isFinite(row.density_db));
  const legend = legendFor(run, rows, "solver", { styles: TRUTH_STYLE });
  const x = axis("difference", "difference of neighbouring entries");
  const y = axis("density_db", "density (dB)", { padding: 8 });
  const trials = run.rowsIfAny(PEAKS);
  const withInterval = (peak: DensityRow): Row => {
    const own = trials.filter((row) =>
      (["solver", "k_over_m", "m_over_n"] as const).every((key) => row[key] === peak[key]),
    );
    const { low, high } = meanInterval(own.map((row) => row.density_db));
    return { ...peak, low, high };
  };
  const panels = casePanels(legend.tag(rows), (own) => {
    const peaks = own.filter((row) => row.difference === 0).map(withInterval);
    return [
      lines(own, x, y, legend, { strokeWidth: 1 }),
      bars(peaks, x, y, ["low", "high"], legend),
      markers(peaks, x, y, legend),
    ];
  });
  const title = `Estimated differences at iteration ${run.manifest.config.iteration}`;
  return [
    {
      name: "density",
      caption:
        "The density of the estimate's differences beside the true signal's. Marks show the height of the peak at zero, with a 95 % interval that may be smaller than the mark.",
      spec: layout(title, [setupOf(run), legend.footnote], panels, 2),
    },
  ];
}
