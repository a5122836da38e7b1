// The density of the estimated differences after a fixed number of iterations (the paper's Figure 11).

import { z } from "zod";
import { groupBy } from "../../base/lists.ts";
import { tidy } from "../../base/rounding.ts";
import { scalar } from "../../io/config/index.ts";
import { LIMITS } from "../../io/limits.ts";
import { byFile, type Row } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import { acrossCases } from "../../simulation/case-tables.ts";
import { caseName, planCases, planCells } from "../../simulation/cases.ts";
import { type Cell, protocolOf, type Series } from "../../simulation/cells.ts";
import { defineSimulation } from "../../simulation/command.ts";
import { meanPoints, successRates } from "../../simulation/comparison.ts";
import { caseList, signalLength, simulationKeys } from "../../simulation/config/schema.ts";
import { CHOICES, TRIALS, trialTables } from "../../simulation/tables.ts";
import type { Bins } from "../../simulation/trial.ts";
import { describeSetup } from "../../simulation/wording.ts";
import { densityFigures } from "./figures.ts";
import { type Counted, DENSITY, densityRows, PEAKS, peakRows, WIDE_PEAKS, WIDER_BINS } from "./tables.ts";

export const hist = defineSimulation({
  schema: (registry: Registry) =>
    z.strictObject({
      ...z.object(simulationKeys(registry)).omit({ maxIterations: true, tolerance: true, patience: true }).shape,
      n: scalar(signalLength).prefault(3600).describe("the signal's length"),
      cases: caseList,
      iteration: z
        .int()
        .min(1)
        .max(LIMITS.iterations)
        .default(20)
        .describe("the iteration whose estimates are counted"),
      binWidth: z.number().min(1e-4).default(0.01).describe("the width of a bin, in units of sigma0"),
      range: z.number().positive().max(100).default(3).describe("the largest difference counted, in units of sigma0"),
    }),
  tables: byFile(DENSITY, PEAKS, WIDE_PEAKS, TRIALS, CHOICES),
  plan(config, { note, registry }) {
    // An odd count puts zero, where the peak is, in the middle of a bin.
    const count = 2 * Math.round(config.range / config.binWidth) + 1;
    const histogram = { count, range: (count * config.binWidth * config.signal.sigma0) / 2 };
    const protocol = protocolOf({ ...config, maxIterations: config.iteration, tolerance: 0 }, { histogram });
    return {
      ...planCells(config, planCases(config, config.n, note, registry), protocol),
      tabulate(all: Series<Cell>[]) {
        const table = (rowsOf: (series: Series<Cell>, of: Counted, bins: Bins) => Row[]): Row[] =>
          groupBy(all, ({ where }) => caseName(where)).flatMap((group) => [
            ...rowsOf(group[0], "truth", histogram),
            ...group.flatMap((series) => rowsOf(series, "estimate", histogram)),
          ]);
        const widths = WIDER_BINS.filter((merged) => merged <= count).flatMap((merged) =>
          table((series, of, bins) =>
            peakRows(series, of, bins, merged).map((row) => ({ ...row, bin_width: tidy(merged * config.binWidth) })),
          ),
        );
        return {
          tables: {
            "density.csv": table(densityRows),
            "peaks.csv": table(peakRows),
            "wide-peaks.csv": widths,
            ...trialTables(all),
          },
        };
      },
    };
  },
  sheets(read, config) {
    const peaks = read(DENSITY).filter(({ difference }) => difference === 0);
    const width = config.binWidth * config.signal.sigma0;
    const caption = [
      `Share of the differences within \u00b1${tidy(width / 2)} of zero, at iteration ${config.iteration}.`,
      `${describeSetup(config)}; the mean of all ${config.trials} trials.`,
    ];
    return [{ caption, rows: acrossCases(peaks, ({ density }) => `${(100 * density * width).toFixed(1)} %`) }];
  },
  comparison: {
    table: () => DENSITY,
    points: (run) => meanPoints(run, { final_nmse_db: (row) => row.nmse_db }),
    successRates,
  },
  figures: { names: ["density"], draw: densityFigures },
});
