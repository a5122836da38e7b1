// The density of the estimated differences after a fixed number of iterations (the paper's Figure 11).

import { z } from "zod";
import { groupBy } from "../../base/lists.ts";
import { significant, tidy } from "../../base/rounding.ts";
import { decibels, mean, sum } from "../../base/vector.ts";
import { scalar } from "../../io/config/index.ts";
import { LIMITS } from "../../io/limits.ts";
import type { Row } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import { densityFigures } from "../../report/figures/cases.ts";
import { acrossCases } from "../../simulation/case-tables.ts";
import { caseName, placeOf, planCases, planCells } from "../../simulation/cases.ts";
import { type Cell, protocolOf, type Series } from "../../simulation/cells.ts";
import { defineSimulation } from "../../simulation/command.ts";
import { caseList, length, simulationKeys } from "../../simulation/config/schema.ts";
import { TRIAL_TABLES, trialTables } from "../../simulation/tables.ts";
import type { Bins } from "../../simulation/trial.ts";
import { describeSetup } from "../../simulation/wording.ts";

/** The label of the density of the true differences. */
export const TRUE_SIGNAL = "true-signal";

/** The height of a peak depends on the width of its bin, so it is also taken over this many bins. */
export const WIDER_BINS = [3, 9];

type Counted = "estimate" | "truth";

const placeFor = (where: Cell, of: Counted): Row => ({
  ...placeOf(where),
  ...(of === "truth" ? { solver: TRUE_SIGNAL } : {}),
});
const widthOf = ({ count, range }: Bins): number => (2 * range) / count;

/** The density in one bin, over these trials. */
function densityIn({ where, trials }: Series<Cell>, of: Counted, bins: Bins, bin: number): number {
  return (
    sum(trials.map(({ histogram }) => histogram?.[of][bin] ?? 0)) / (trials.length * (where.n - 1) * widthOf(bins))
  );
}

function densityRows(series: Series<Cell>, of: Counted, bins: Bins): Row[] {
  return Array.from({ length: bins.count }, (_, bin) => {
    const density = densityIn(series, of, bins, bin);
    return {
      ...placeFor(series.where, of),
      difference: tidy((bin - (bins.count - 1) / 2) * widthOf(bins)),
      density: significant(density),
      density_db: significant(decibels(density), 4),
    };
  });
}

/** The density at zero in each trial, with an odd number of bins merged into one. */
function peakRows(series: Series<Cell>, of: Counted, bins: Bins, merged = 1): Row[] {
  const middle = Array.from({ length: merged }, (_, k) => (bins.count - merged) / 2 + k);
  return series.trials.map((one) => ({
    ...placeFor(series.where, of),
    trial: one.trial,
    density_db: significant(
      decibels(mean(middle.map((bin) => densityIn({ ...series, trials: [one] }, of, bins, bin)))),
      5,
    ),
  }));
}

export const hist = defineSimulation({
  schema: (registry: Registry) =>
    z.strictObject({
      ...z.object(simulationKeys(registry)).omit({ maxIterations: true, tolerance: true, patience: true }).shape,
      n: scalar(length).prefault(3600),
      cases: caseList,
      iteration: z.int().min(1).max(LIMITS.iterations).default(20),
      binWidth: z.number().min(1e-4).default(0.01).describe("in units of sigma0"),
      range: z.number().positive().max(100).default(3).describe("the largest difference counted, in units of sigma0"),
    }),
  tables: {
    "density.csv": { columns: ["solver", "k_over_m", "m_over_n", "difference", "density", "density_db"], bulky: true },
    "peaks.csv": { columns: ["solver", "k_over_m", "m_over_n", "trial", "density_db"], bulky: true },
    "wide-peaks.csv": { columns: ["solver", "k_over_m", "m_over_n", "trial", "density_db", "bin_width"], bulky: true },
    ...TRIAL_TABLES,
  },
  plan(config, { note, registry }) {
    // An odd count puts zero, where the peak is, in the middle of a bin.
    const count = 2 * Math.round(config.range / config.binWidth) + 1;
    const histogram = { count, range: (count * config.binWidth * config.signal.sigma0) / 2 };
    const protocol = protocolOf({ ...config, maxIterations: config.iteration, tolerance: 0 }, { histogram });
    return {
      ...planCells(config, planCases(config, config.n, note, registry), protocol),
      tabulate(all: Series<Cell>[]) {
        const table = (rowsOf: typeof densityRows): Row[] =>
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
    const peaks = read("density.csv").filter(({ difference }) => difference === 0);
    const width = config.binWidth * config.signal.sigma0;
    const caption = [
      `Share of the differences within \u00b1${tidy(width / 2)} of zero, at iteration ${config.iteration}.`,
      `${describeSetup(config)}; the mean of all ${config.trials} trials.`,
    ];
    return [{ caption, rows: acrossCases(peaks, ({ density }) => `${(100 * Number(density) * width).toFixed(1)} %`) }];
  },
  figures: { names: ["density"], draw: densityFigures },
});
