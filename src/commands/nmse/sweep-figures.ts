// The figures of a sweep of nmse: the final error and the iterations, against each swept key.

import { groupBy } from "../../base/lists.ts";
import { keptPositive, meanInterval, median } from "../../base/statistics.ts";
import type { Row } from "../../io/tables.ts";
import { axis, type Figure, layout, logAxis } from "../../report/chart.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { criterionOf, settingOf, setupOf } from "../../simulation/figures/legend.ts";
import { drawnKeys, NO_GUIDES, type SweptPoint, sweepPanels } from "../../simulation/figures/sweep.ts";
import { TRIALS, type TrialRow } from "../../simulation/tables.ts";
import { PREDICTED_TRACES } from "../../simulation/theory/plan.ts";
import { FLOOR } from "./tables.ts";

/** An error above this many dB is drawn here, as a bound. A run that blows up would squeeze all the others into a corner. */
const CEILING = 10;

const placeIn = (run: SavedRun, row: Row): string => JSON.stringify([row.k_over_m, row.m_over_n, settingOf(run, row)]);

function errorFigures(run: SavedRun, cells: TrialRow[][]): Figure[] {
  const floors = new Map(run.rowsIfAny(FLOOR).map((row) => [placeIn(run, row), row]));
  // A later iteration takes the place of an earlier one.
  const theory = new Map(run.rowsIfAny(PREDICTED_TRACES).map((row) => [row.solver + placeIn(run, row), row.nmse_db]));
  const points = cells.map((trials): SweptPoint => {
    const [first] = trials;
    const errors = trials.map((row) => row.nmse_db);
    const { value, low, high } = meanInterval(errors);
    const floor = floors.get(placeIn(run, first));
    return {
      ...first,
      value: Math.min(value, CEILING),
      low,
      high,
      is_bound: Number(value > CEILING),
      median: Math.min(median(errors), CEILING),
      theory: theory.get(first.solver + placeIn(run, first)) ?? Number.NaN,
      floor: floor?.final_nmse_db ?? Number.NaN,
      measured_snr_db: floor?.snr_db ?? Number.NaN,
    };
  });
  const figure = (name: string, title: string, keys: Parameters<typeof sweepPanels>[3]): Figure[] => {
    const drawn = points.filter((point) =>
      keys.some(({ across }) => !across || Number.isFinite(point.measured_snr_db)),
    );
    const heights = drawn
      .flatMap(({ value, median, theory, floor }) => [value, median, theory, floor])
      .filter(Number.isFinite);
    const domain = [5 * Math.floor(Math.min(...heights) / 5 - 0.4), 5 * Math.ceil(Math.max(...heights) / 5 + 0.4)];
    const { panels, legend } = sweepPanels(run, drawn, axis("value", "final NMSE (dB)", { domain, nice: false }), keys);
    const notes = [
      setupOf(run),
      `Mean in dB, with 95 % intervals${floors.size > 0 ? ". Least squares is told the true jumps" : ""}`,
      drawn.some((point) => point.is_bound)
        ? `Faint marks are bounds: the mean is over ${CEILING} dB, or a trial diverged`
        : undefined,
      legend.footnote,
    ];
    const caption = "The error at the end of each run.";
    return panels.length > 0 ? [{ name, caption, spec: layout(title, notes, panels, 2) }] : [];
  };
  const keys = drawnKeys(run);
  const ofNoise = keys.filter(({ column }) => column === "noise_variance" || column === "snr_db");
  const measuredSnr = axis("measured_snr_db", "SNR (dB)", { nice: false, padding: 12 });
  return [
    ...figure(
      "noise",
      "Error against noise",
      ofNoise.map((key) => (key.column === "snr_db" ? key : { ...key, across: measuredSnr })),
    ),
    ...figure(
      "sweep",
      "Final error",
      keys.filter((key) => !ofNoise.includes(key)),
    ),
  ];
}

function iterationFigures(run: SavedRun, cells: TrialRow[][]): Figure[] {
  const points = cells.map((trials): SweptPoint => {
    const counts = trials.map((row) => row.iterations_to_target).filter(Number.isFinite);
    const isBound = 2 * counts.length < trials.length;
    return { ...trials[0], ...keptPositive(meanInterval(counts)), is_bound: Number(isBound), ...NO_GUIDES };
  });
  const means = points.map(({ value }) => value).filter(Number.isFinite);
  if (means.length === 0) return [];
  const { panels, legend } = sweepPanels(
    run,
    points,
    logAxis("value", "iterations to the target", means, 1.4),
    drawnKeys(run),
  );
  const notes = [
    setupOf(run),
    "Mean of the trials that reached the target, with 95 % intervals. Faint marks: fewer than half did",
    criterionOf(run),
    legend.footnote,
  ];
  const caption = "The iterations that a run took to reach the target. Where none did, there is no mark.";
  return [{ name: "sweep-iterations", caption, spec: layout("Iterations", notes, panels, 2) }];
}

export function sweepFigures(run: SavedRun): Figure[] {
  if (drawnKeys(run).length === 0) return [];
  const cells = groupBy(run.rows(TRIALS), (row) => [row.solver, placeIn(run, row)]);
  return [...(run.manifest.config.stopAtTarget ? [] : errorFigures(run, cells)), ...iterationFigures(run, cells)];
}
