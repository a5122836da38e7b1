// A recovered signal, where it jumps, and how well it explains the measurements.

import { GrowingArray } from "../../io/growing.ts";
import type { Row } from "../../io/tables.ts";
import { axis, doubt, type Figure, INK, layer, layout, panel, type Spec, trace } from "../../report/chart.ts";
import { thin } from "../../report/thin.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { recoveredImageFigure } from "./image-figure.ts";
import { ESTIMATE, FIT, RECOVERY_SUMMARY } from "./tables.ts";

const MOST_SIGNALS = 4;
const BUCKETS = 600;

/** The named columns of a long table, for each of the first few signals. */
function readBySignal(
  run: SavedRun,
  table: typeof ESTIMATE | typeof FIT,
  columns: string[],
): Map<string, Float64Array[]> {
  const signals = new Map<string, GrowingArray[]>();
  run.forEachRow(table, (row: Row) => {
    const name = String(row.signal ?? "");
    if (!signals.has(name) && signals.size < MOST_SIGNALS)
      signals.set(
        name,
        columns.map(() => new GrowingArray()),
      );
    signals.get(name)?.forEach((array, k) => {
      array.push(Number(row[columns[k]]));
    });
  });
  return new Map([...signals].map(([name, arrays]) => [name, arrays.map(({ values }) => values)]));
}

/** Where entry i lies, on the file's own axis if that is numeric. */
interface Along {
  x: Spec;
  at(i: number): number;
}

function along(title: string, positions: Float64Array, positionName: string): Along {
  const own = positions.every(Number.isFinite);
  const at = (i: number): number => (own ? positions[i] : i + 1);
  const scale = { domain: [at(0), at(positions.length - 1)], nice: false };
  return { x: axis("x", own ? positionName : title, scale, { grid: false, format: own ? "~r" : "~s" }), at };
}

function signalPanel(title: string, [estimate, std, jumps, positions]: Float64Array[], positionName: string): Spec {
  const { x, at } = along("entry of x", positions, positionName);
  const y = axis("y", "estimate", {}, { format: ".6~g" });
  const rows = thin(estimate, BUCKETS).map((i) => ({
    x: at(i),
    y: estimate[i],
    low: estimate[i] - 2 * (std[i] || 0),
    high: estimate[i] + 2 * (std[i] || 0),
  }));
  const likely = thin(jumps, BUCKETS)
    .filter((i) => jumps[i] > 0.005)
    .map((i) => ({ x: at(i), y: jumps[i], zero: 0 }));
  const stems = layer(
    likely,
    { type: "rule", color: "#d55e00" },
    { x, y: axis("y", "jump probability", { domain: [0, 1] }), y2: { field: "zero" } },
  );
  return {
    vconcat: [panel(title, [doubt(rows, x, y), trace(rows, x, y, INK)], 520, 200), panel(undefined, [stems], 520, 90)],
  };
}

function fitPanel([measured, fitted, used, positions]: Float64Array[], positionName: string): Spec {
  const { x, at } = along("measurement", positions, positionName);
  const residuals = measured.map((value, j) => value - fitted[j]);
  const marks = (values: Float64Array, y: Spec): Spec[] => {
    const shown = thin(
      values.map((value) => value || 0),
      BUCKETS,
    ).filter((j) => !Number.isNaN(values[j]));
    const [kept, left] = [1, 0].map((flag) =>
      shown.filter((j) => used[j] === flag).map((j) => ({ x: at(j), y: values[j] })),
    );
    return [
      layer(kept, { type: "circle", size: 14, color: "#777" }, { x, y }),
      layer(left, { type: "point", shape: "cross", filled: true, angle: 45, size: 50, color: "#d55e00" }, { x, y }),
    ];
  };
  const [y, misfit] = ["y", "y - fit"].map((title) => axis("y", title, {}, { format: ".6~g" }));
  const line = trace(
    thin(fitted, BUCKETS).map((j) => ({ x: at(j), y: fitted[j] })),
    x,
    y,
    INK,
  );
  return {
    vconcat: [
      panel("Fit to the measurements", [...marks(measured, y), line], 360, 200),
      panel(undefined, marks(residuals, misfit), 360, 90),
    ],
  };
}

export function recoverFigures(run: SavedRun): Figure[] {
  if (run.manifest.files.includes("pictures.csv")) return [recoveredImageFigure(run)];
  const summary = run.rows(RECOVERY_SUMMARY);
  const signals = readBySignal(run, ESTIMATE, ["estimate", "std", "jump_probability", "position"]);
  // The first release kept no fit.
  const fits = run.has(FIT) ? readBySignal(run, FIT, ["measured", "fitted", "used", "position"]) : undefined;
  const panels = [...signals].flatMap(([name, columns], k) => {
    const fit = fits?.get(name);
    const positionName = String(summary[k].position_name);
    return [
      signalPanel(`${name && `${name}: `}${summary[k].solver}, ${summary[k].verdict}`, columns, positionName),
      ...(fit ? [fitPanel(fit, positionName)] : []),
    ];
  });
  const notes = [
    `Blue: the estimate with two standard deviations${fits ? ", and the y that it gives. Grey: y. Crosses: left out" : ""}`,
    summary.length > signals.size ? `The first ${MOST_SIGNALS} signals; --column picks others` : undefined,
  ];
  return [
    {
      name: "estimate",
      caption: "The recovered signal, where it jumps, and its fit to the measurements.",
      spec: layout("Recovered signal", notes, panels, fits ? 2 : 1),
    },
  ];
}
