// Figures with a panel for each case: error traces, runtimes and densities.

import { distinct, groupBy } from "../../base/lists.ts";
import { meanInterval } from "../../base/statistics.ts";
import type { Row } from "../../io/tables.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { describeSetup, type Setup } from "../../simulation/wording.ts";
import {
  axis,
  band,
  bars,
  criterionOf,
  type Figure,
  layout,
  legendFor,
  lines,
  logAxis,
  markers,
  panel,
  reference,
  type Spec,
  setupOf,
  sweepOf,
  variantOf,
} from "./chart.ts";
import { imagesFigure } from "./images.ts";

export function casePanels(
  rows: Row[],
  layersOf: (rows: Row[]) => Spec[],
  more: (row: Row) => string[] = () => [],
): Spec[] {
  const title = (row: Row): string => [`K/M = ${row.k_over_m}`, `M/N = ${row.m_over_n}`, ...more(row)].join(", ");
  return groupBy(rows, title).map((own) => panel(title(own[0]), layersOf(own), 310, 220));
}

const column = (rows: Row[], name: string): number[] => rows.map((row) => Number(row[name]));

/** About `perDecade` rows of each series for each factor of ten in the iteration, and its last. */
function spacedOut(rows: Row[], perDecade: number): Row[] {
  const slot = (row: Row): number => Math.floor(perDecade * Math.log10(Number(row.iteration)));
  return groupBy(rows, (row) => row.series).flatMap((own) =>
    own.filter((row, k) => k === 0 || k === own.length - 1 || slot(row) > slot(own[k - 1])),
  );
}

export function traceFigure(run: SavedRun, title: string, notes: string[]): Figure {
  const rows = run.rows("trace.csv");
  const legend = legendFor(run, rows);
  // A run that blows up would squeeze all the others into a corner.
  const floor = rows.reduce((least, row) => Math.min(least, Number(row.p10_db ?? row.nmse_db)), -10);
  const y = axis("nmse_db", "NMSE (dB)", { domain: [10 * Math.floor(floor / 10), 10], nice: false });
  const x = logAxis("iteration", "iteration", column(rows, "iteration"));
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

/** A noise sweep: each solver's final error, with the 95 % interval of its mean, over the floor. */
function noiseFigure(run: SavedRun): Figure {
  const placeOf = (row: Row): string =>
    [row.k_over_m, row.m_over_n, row.noise_variance, sweepOf(run).n && row.n, row.oversample].join();
  const floors = run.rows("floor.csv").filter((row) => Number.isFinite(row.snr_db));
  const snr = new Map(floors.map((row) => [placeOf(row), row.snr_db]));
  const points = groupBy(run.rows("trials.csv"), (row) => [row.solver, placeOf(row)]).flatMap((trials): Row[] => {
    const [errors, at] = [column(trials, "nmse_db"), snr.get(placeOf(trials[0]))];
    const { value, low, high } = meanInterval(errors);
    return at === undefined ? [] : [{ ...trials[0], snr_db: at, final_nmse_db: value, low, high }];
  });
  const legend = legendFor(run, points);
  const least = Math.min(...column([...points, ...floors], "final_nmse_db"), -10);
  const x = axis("snr_db", "SNR (dB)", { nice: false, padding: 12 });
  const y = axis("final_nmse_db", "final NMSE (dB)", { domain: [10 * Math.floor(least / 10), 5], nice: false });
  const length = (row: Row): string[] => variantOf(run, row).slice(1);
  const panels = casePanels(
    legend.tag(points),
    (own) => [
      reference(
        floors.filter((floor) => own.some((row) => placeOf(row) === placeOf(floor))),
        { type: "line", strokeWidth: 1.2, strokeDash: [5, 4] },
        { x, y },
      ),
      bars(own, x, y, ["low", "high"], legend),
      lines(own, x, y, legend),
      markers(own, x, y, legend, { size: 35, clip: true }),
    ],
    length,
  );
  const notes = [
    `${setupOf(run)}; mean in dB, with 95 % intervals`,
    "Dashed: least squares on the true jumps",
    legend.footnote,
  ];
  return {
    name: "noise",
    caption: "The error at the end of each run, against the signal-to-noise ratio of y.",
    spec: layout("Error against noise", notes, panels, 2),
  };
}

export function nmseFigures(run: SavedRun): Figure[] {
  return [
    ...(run.has("pictures.csv") ? [imagesFigure(run)] : []),
    ...(run.has("floor.csv") ? [noiseFigure(run)] : []),
    traceFigure(run, "Error against iteration", [
      `${setupOf(run)}; mean in dB, with the 10th to 90th percentile of trials`,
      criterionOf(run),
    ]),
  ];
}

function languageNotes({ manifest: { plugins = [] } }: SavedRun): string[] {
  const foreign = plugins.flatMap(({ names, interpreter }) =>
    interpreter ? [`${names[0]} is in ${interpreter.language}`] : [],
  );
  return foreign.length > 0 ? [`${foreign.join(", ")}; times across languages compare implementations`] : [];
}

export function runtimeFigures(run: SavedRun): Figure[] {
  const all = run.rows("runtime.csv");
  const legend = legendFor(run, all);
  const figure = (name: string, field: string, title: string, caption: string): Figure[] => {
    const rows = legend.tag(all.filter((row) => Number.isFinite(row[field])));
    if (rows.length === 0) return [];
    const sizes = distinct(
      column(
        all.filter((row) => !Number.isNaN(row[field])),
        "n",
      ),
    );
    const setup = describeSetup({ ...(run.manifest.config as Setup), n: sizes });
    const x = { ...logAxis("n", "N", sizes, 1.1), axis: { values: sizes, format: "d" } };
    const y = logAxis(field, "seconds", column(rows, field), 1.3);
    const panels = casePanels(rows, (own) => [lines(own, x, y, legend), markers(own, x, y, legend)]);
    return [
      {
        name,
        caption,
        spec: layout(title, [setup, criterionOf(run), legend.footnote, ...languageNotes(run)], panels, 2),
      },
    ];
  };
  return [
    ...figure(
      "runtime",
      "seconds",
      "Time to the target error",
      "Mean seconds, setup included, over the trials that reached the target. A solver that never did has no mark.",
    ),
    ...figure("iteration-time", "seconds_per_iteration", "Time per iteration", "Mean seconds for one iteration."),
  ];
}

export function densityFigures(run: SavedRun): Figure[] {
  const rows = run.rows("density.csv").filter((row) => Number.isFinite(row.density_db));
  const legend = legendFor(run, rows);
  const [x, y] = [
    axis("difference", "difference of neighbouring entries"),
    axis("density_db", "density (dB)", { padding: 8 }),
  ];
  const trials = run.has("peaks.csv") ? run.rows("peaks.csv") : [];
  const withInterval = (peak: Row): Row => {
    const own = trials.filter((row) => ["solver", "k_over_m", "m_over_n"].every((key) => row[key] === peak[key]));
    const { low, high } = meanInterval(column(own, "density_db"));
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
