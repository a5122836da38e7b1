// The figures of pt: the curves, the grid, and the least M/N.

import { distinct, groupBy } from "../../base/lists.ts";
import type { Row } from "../../io/tables.ts";
import {
  axis,
  type Figure,
  layer,
  layout,
  lines,
  logAxis,
  markers,
  panel,
  predicted,
  reference,
  type Spec,
} from "../../report/chart.ts";
import { tidyLabel } from "../../report/labels.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import type { SolverEntry } from "../../simulation/config/schema.ts";
import { CURVE, type CurveRow, GRID } from "../../simulation/curve.ts";
import { THEORY } from "../../simulation/figures/guides.ts";
import {
  criterionOf,
  legendFor,
  RATE,
  SPARSITY,
  setupOf,
  sweepOf,
  variantOf,
} from "../../simulation/figures/legend.ts";
import { entryLabelled } from "../../simulation/labels.ts";
import { PREDICTED_CURVE } from "../../simulation/theory/plan.ts";
import { evolutionLimit } from "./evolution-limit.ts";
import { LEAST } from "./least.ts";
import { sweepFigures } from "./sweep-figure.ts";

const fitted = (rows: CurveRow[]): CurveRow[] => rows.filter((row) => Number.isFinite(row.k_over_m));
const upTo = (values: unknown[]): number =>
  Math.min(1, 1.08 * Math.max(0.05, ...(values.filter(Number.isFinite) as number[])));

/** A crossing outside the range is drawn at the end of its interval that is known. */
function bounds(rows: CurveRow[]): CurveRow[] {
  return rows
    .filter(({ fit }) => fit === "above-range" || fit === "below-range")
    .map((row) => ({ ...row, k_over_m: row.fit === "above-range" ? row.ci_low : row.ci_high }));
}

/** Solvers are compared in a panel for each matrix. Matrices are compared by family, each against the Gaussian one. */
function panelsOf(curve: CurveRow[], byMatrix: boolean): [title: string | undefined, rows: CurveRow[]][] {
  const matrices = groupBy(curve, (row) => row.matrix);
  if (!byMatrix) return matrices.map((rows) => [matrices.length > 1 ? rows[0].matrix : undefined, rows]);
  if (matrices.length <= 5) return [[undefined, curve]];
  const family = (row: CurveRow): string => /^(\S+) /.exec(row.matrix)?.[1] ?? "";
  const reference = curve.filter((row) => row.matrix === "gaussian");
  return groupBy(
    curve.filter((row) => row.matrix !== "gaussian"),
    family,
  ).map((rows) => [family(rows[0]) || distinct(rows.map((row) => row.matrix)).join(", "), [...reference, ...rows]]);
}

function comparesMatrices(curve: CurveRow[]): boolean {
  return curve.every((row) => row.solver === curve[0].solver) && curve.some((row) => row.matrix !== curve[0].matrix);
}

const hasPaperOnsager = (entry: SolverEntry | undefined): boolean =>
  entry?.tuneOnTrueSignal === true || entry?.paperOnsager === true;

/** The paper's TVAMP dips at M/N = 0.5, which would otherwise pass for a fault of ours. */
function onsagerNote(run: SavedRun, curve: CurveRow[]): string[] {
  const own = curve.filter(({ solver }) => hasPaperOnsager(entryLabelled(run, solver)));
  const crosses = own.some((row) => row.m_over_n < 0.5) && own.some((row) => row.m_over_n >= 0.5);
  if (!crosses) return [];
  return [
    `${tidyLabel(own[0].solver)} dips at M/N = 0.5, because the authors' script PTcurve_TVAMP.m`,
    "changes its update there: it no longer subtracts 1 from the Onsager term",
  ];
}

function curveFigure(run: SavedRun, curve: CurveRow[]): Figure {
  const byMatrix = comparesMatrices(curve);
  const theory = byVariant(run, run.rowsIfAny(PREDICTED_CURVE));
  const legend = legendFor(run, curve, byMatrix ? "matrix" : "solver", { guides: theory.length > 0 ? [THEORY] : [] });
  const single = curve.every((row) => row.m_over_n === curve[0].m_over_n);
  const widest = upTo(curve.map((row) => row.m_over_n));
  const sweepsProblem = Object.keys(sweepOf(run)).some((path) => /^(noiseVariance|snrDb|signal\.)/.test(path));
  const limit =
    single || sweepsProblem || run.manifest.config.theory
      ? []
      : evolutionLimit(run.manifest.config).filter((row) => row.m_over_n <= widest);
  const heights = [
    ...curve.flatMap((row) => [row.ci_high, row.ci_low]),
    ...[...limit, ...theory].map((row) => row.k_over_m),
  ];
  const y = axis("k_over_m", SPARSITY, { domain: [0, upTo(heights)] });
  const x = single
    ? { field: "series", type: "nominal", sort: null, title: `M/N = ${curve[0].m_over_n}`, axis: { labelAngle: -30 } }
    : axis("m_over_n", RATE, { domain: [0, widest] });
  const groups = panelsOf(curve, byMatrix);
  const panels = groups.map(([title, rows]) => {
    const points = single ? legend.tag(fitted(rows)) : legend.tagApart(fitted(rows));
    const intervals = layer(
      points,
      { type: "rule", strokeWidth: single ? 2 : 1 },
      { x, y: { ...y, field: "ci_low" }, y2: { field: "ci_high" }, color: legend.color },
    );
    const predictions = legend.tag(theory.filter(({ matrix }) => rows.some((row) => row.matrix === matrix)));
    const tick = { type: "tick", orient: "horizontal", thickness: THEORY.width, size: 24, opacity: 0.3 };
    const evolution = single
      ? layer(predictions, tick, { x, y, color: legend.color })
      : predicted(predictions, x, y, legend);
    const dashed = reference(limit, { type: "line", strokeWidth: 1, strokeDash: [5, 4] }, { x, y });
    const spread = single ? [intervals] : [dashed, intervals, lines(points, x, y, legend, { strokeWidth: 1.2 })];
    const size = single ? 55 : 28;
    const [width, height] = groups.length > 1 ? [250, 250] : [520, 460];
    return panel(
      title,
      [
        ...spread,
        ...(predictions.length > 0 ? [evolution] : []),
        markers(points, x, y, legend, { size }),
        markers(legend.tag(bounds(rows)), x, y, legend, { size, opacity: 0.35 }),
      ],
      width,
      height,
    );
  });
  const notes = [
    `${setupOf(run)}${byMatrix ? `, ${curve[0].solver}` : ""}; bars are 95 % intervals${single ? "" : ", set a little apart"}`,
    criterionOf(run),
    legend.footnote,
    limit.length > 0
      ? "Dashed: the state-evolution limit of chainamp, for long signals and Gaussian matrices"
      : undefined,
    ...onsagerNote(run, curve),
    bounds(curve).length > 0 ? "Faint marks are bounds: the threshold lies outside the range tried" : undefined,
  ];
  return {
    name: "curve",
    caption: "The K/M at which half the trials succeed. Recovery works below a curve.",
    spec: layout("Phase transition", notes, panels, 3),
  };
}

/** Returns the two edges of each value's cell, which reaches half way to its neighbours. */
function edges(values: number[]): Map<number, [number, number]> {
  const sorted = distinct(values).sort((a, b) => a - b);
  const gap = (k: number): number =>
    (sorted[Math.min(Math.max(k, 1), sorted.length - 1)] - sorted[Math.min(Math.max(k, 1), sorted.length - 1) - 1]) /
      2 || 0.025;
  return new Map(sorted.map((value, k) => [value, [value - gap(k), value + gap(k + 1)]]));
}

function gridFigure(run: SavedRun, curve: CurveRow[]): Figure {
  const cells = byVariant(run, run.rows(GRID)).map((row) => ({ ...row, rate: row.successes / row.trials }));
  const [across, up] = (["m_over_n", "k_over_m"] as const).map((column) => edges(cells.map((row) => row[column])));
  const span = (of: typeof across): Spec => ({
    domain: [[...of.values()][0][0], [...of.values()][of.size - 1][1]],
    nice: false,
  });
  const x = axis("m_over_n", across.size > 1 ? RATE : "M/N", span(across), {
    tickCount: Math.min(across.size, 5),
    grid: false,
  });
  const y = axis("k_over_m", SPARSITY, span(up), { grid: false });
  const color = { field: "rate", type: "quantitative", title: "success", scale: { scheme: "cividis", domain: [0, 1] } };
  const name = (row: Row): string => `${row.solver} on ${row.matrix}`;
  const panels = groupBy(cells, name).map((rows) => {
    const tiles = rows.map((row) => {
      const [x1, x2] = across.get(row.m_over_n) ?? [];
      const [y1, y2] = up.get(row.k_over_m) ?? [];
      return { x1, x2, y1, y2, rate: row.rate } as Row;
    });
    const crossing = fitted(curve.filter((row) => name(row) === name(rows[0])));
    const heat = layer(
      tiles,
      { type: "rect" },
      { x: { ...x, field: "x1" }, x2: { field: "x2" }, y: { ...y, field: "y1" }, y2: { field: "y2" }, color },
    );
    return panel(
      name(rows[0]),
      [heat, layer(crossing, { type: "line", color: "#d55e00", point: { color: "#d55e00", size: 20 } }, { x, y })],
      across.size > 1 ? 210 : 130,
      210,
    );
  });
  return {
    name: "grid",
    caption: "The share of trials that succeeded in each cell, with the fitted threshold.",
    spec: layout("Success rate", [setupOf(run), criterionOf(run)], panels, across.size > 1 ? 3 : 5),
  };
}

/** The settings of a sweep are drawn as matrices are: in colours for one solver, and in panels for several. */
function byVariant<One extends Row & { matrix: string }>(run: SavedRun, rows: One[]): One[] {
  const several = rows.some((row) => row.matrix !== rows[0].matrix);
  return rows.map((row) => {
    const variant = variantOf(run, row);
    return variant.length > 0 ? { ...row, matrix: [...(several ? [row.matrix] : []), ...variant].join(", ") } : row;
  });
}

/** Draws the least M/N, which pt finds for an image or a signal from a file. */
function leastFigure(run: SavedRun): Figure {
  const least = byVariant(run, run.rows(LEAST));
  const legend = legendFor(run, least);
  const cells = byVariant(run, run.rows(GRID)).map((row) => ({ ...row, rate: row.successes / row.trials }));
  const x = logAxis(
    "m_over_n",
    RATE,
    cells.map((row) => row.m_over_n),
    1.1,
  );
  const y = axis("rate", "share of trials that succeed", { domain: [-0.05, 1.05], nice: false });
  const groups = groupBy(cells, (row) => row.matrix);
  const panels = groups.map((rows) => {
    const found = least.filter(({ matrix, fit }) => matrix === rows[0].matrix && fit === "ok");
    const crossings = legend.tag(found.map((row, k) => ({ ...row, rate: 0.5 + 0.025 * (k - (found.length - 1) / 2) })));
    const layers = [
      markers(legend.tag(rows), x, y, legend, { size: 20, opacity: 0.4 }),
      layer(
        crossings,
        { type: "rule", strokeWidth: 2, clip: true },
        { x: { ...x, field: "ci_low" }, x2: { field: "ci_high" }, y, color: legend.color },
      ),
      markers(crossings, x, y, legend, { size: 70 }),
    ];
    return panel(groups.length > 1 ? rows[0].matrix : undefined, layers, groups.length > 1 ? 310 : 520, 260);
  });
  const notes = [
    setupOf(run),
    criterionOf(run),
    "Faint: each M that was tried. Bold: the least M/N, with its 95 % interval",
    legend.footnote,
  ];
  return {
    name: "least",
    caption: "The M/N at which half the trials succeed.",
    spec: layout("Measurements needed", notes, panels, 2),
  };
}

export function transitionFigures(run: SavedRun): Figure[] {
  if (run.has(LEAST)) return [...sweepFigures(run), leastFigure(run)];
  const curve = byVariant(run, run.rows(CURVE));
  return [
    ...sweepFigures(run),
    curveFigure(run, curve),
    ...(run.manifest.config.search === "grid" ? [gridFigure(run, curve)] : []),
  ];
}
