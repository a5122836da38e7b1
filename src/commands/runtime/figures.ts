// The figures of runtime: seconds against N.

import { distinct } from "../../base/lists.ts";
import { type Figure, layout, lines, logAxis, markers } from "../../report/chart.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { casePanels } from "../../simulation/figures/cases.ts";
import { criterionOf, legendFor, settingOf } from "../../simulation/figures/legend.ts";
import { describeSetup, type Setup } from "../../simulation/wording.ts";
import { RUNTIME } from "./tables.ts";

function languageNotes({ manifest: { plugins = [] } }: SavedRun): string[] {
  const foreign = plugins.flatMap(({ names, interpreter }) =>
    interpreter ? [`${names[0]} is in ${interpreter.language}`] : [],
  );
  return foreign.length > 0 ? [`${foreign.join(", ")}; times across languages compare implementations`] : [];
}

export function runtimeFigures(run: SavedRun): Figure[] {
  const all = run.rows(RUNTIME);
  const legend = legendFor(run, all);
  const figure = (
    name: string,
    field: "seconds" | "seconds_per_iteration",
    title: string,
    caption: string,
  ): Figure[] => {
    const rows = legend.tag(all.filter((row) => Number.isFinite(row[field])));
    if (rows.length === 0) return [];
    const sizes = distinct(all.filter((row) => !Number.isNaN(row[field])).map((row) => row.n));
    const setup = describeSetup({ ...(run.manifest.config as Setup), n: sizes });
    const x = { ...logAxis("n", "N", sizes, 1.1), axis: { values: sizes, format: "d" } };
    const y = logAxis(
      field,
      "seconds",
      rows.map((row) => row[field]),
      1.3,
    );
    const panels = casePanels(
      rows,
      (own) => [lines(own, x, y, legend), markers(own, x, y, legend)],
      (row) => settingOf(run, row),
    );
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
