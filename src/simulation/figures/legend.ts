// The legend of a simulation's figure, and the notes under its title.

import { distinct } from "../../base/lists.ts";
import type { SeriesStyle } from "../../base/series-style.ts";
import type { Row } from "../../io/tables.ts";
import { type Legend, type LegendOptions, legendOf } from "../../report/legend.ts";
import { nameIn } from "../../report/style.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { describeCriterion, type Target } from "../criterion.ts";
import { isNotFromPaper, styleOf, usualLabelIn } from "../labels.ts";
import { describeVariant, type Sweep } from "../sweep/keys.ts";
import { describeSetup, type Setup } from "../wording.ts";

/** `styles` has those of any series that are neither solvers nor matrices. */
export function legendFor(
  run: SavedRun,
  rows: Row[],
  column = "solver",
  { styles, ...options }: LegendOptions & { styles?: Map<string, SeriesStyle> } = {},
): Legend {
  // The paper's solvers come first.
  const labels = distinct(rows.map((row) => String(row[column]))).sort(
    (a, b) => Number(isNotFromPaper(run, a)) - Number(isNotFromPaper(run, b)),
  );
  const usual = labels.map((label) => usualLabelIn(run, label));
  const entries = labels.map((label, k) => ({
    label,
    style: usual.indexOf(usual[k]) === k ? (styles?.get(label) ?? styleOf(usual[k])) : undefined,
    isStarred: isNotFromPaper(run, label),
  }));
  return legendOf(entries, column, run.style, options);
}

export const sweepOf = ({ manifest }: SavedRun): Sweep => (manifest.config.sweep ?? {}) as Sweep;

/** Returns the swept values that a row belongs to, in words. */
export const variantOf = (run: SavedRun, row: Row): string[] => describeVariant(row, sweepOf(run));

/** The same, after the row's matrix if the run has several. */
export function settingOf(run: SavedRun, row: Row): string[] {
  const hasMatrices = row.matrix !== undefined && Array.isArray(run.manifest.config.matrix);
  return [...(hasMatrices ? [nameIn(run.style, String(row.matrix))] : []), ...variantOf(run, row)];
}

export const setupOf = ({ manifest }: SavedRun): string => describeSetup(manifest.config as Setup);

export const criterionOf = ({ manifest }: SavedRun): string => describeCriterion(manifest.config as unknown as Target);

/** The titles of the axes of a phase transition. */
export const RATE = "measurements per entry of the signal, M/N";
export const SPARSITY = "jumps per measurement, K/M";
