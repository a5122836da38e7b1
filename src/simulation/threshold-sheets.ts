// What pt and se print: the K/M at which half the trials succeed.

import { groupBy } from "../base/lists.ts";
import { sum } from "../base/vector.ts";
import type { Row, Sheet } from "../io/tables.ts";
import { describeCriterion, inDecibels, type Target } from "./criterion.ts";
import { hasOwnJumps } from "./own-jumps.ts";
import { describeSetup, describeTrials, type ReadTable, type Setup, sweptCells } from "./wording.ts";

/** Returns a threshold with the half-width of its interval, or with its ends where that would reach under zero. */
function thresholdText({ k_over_m, ci_low, ci_high, fit }: Row): string {
  const [value, low, high] = [k_over_m, ci_low, ci_high].map(Number);
  if (Number.isNaN(value)) return String(fit).replace("-range", "");
  if (ci_low === undefined) return value.toFixed(2);
  const margin = (high - low) / 2;
  if (margin >= value) return `${value.toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`;
  return `${value.toFixed(2)}\u00b1${margin.toFixed(2).slice(1)}`;
}

/** A row for each solver and matrix, and a column for each M/N; on its side if that would be too wide. */
function acrossRates(curve: Row[]): Row[] {
  const several = new Set(curve.map((point) => point.matrix)).size > 1;
  const name = (point: Row): string => (several ? `${point.solver} on ${point.matrix}` : `${point.solver}`);
  const rates = groupBy(curve, (point) => point.m_over_n);
  if (rates.length > 10)
    return rates.map((points) => ({
      "M/N": points[0].m_over_n,
      ...Object.fromEntries(points.map((point) => [name(point), thresholdText(point)])),
    }));
  return groupBy(curve, name).map((points) => ({
    "K/M at M/N =": name(points[0]),
    ...Object.fromEntries(
      points.map((point) => [Number(point.m_over_n).toFixed(3).replace(/0$/, ""), thresholdText(point)]),
    ),
  }));
}

type SearchedConfig = Setup & Target;

function leastSheet(least: Row[], config: SearchedConfig): Sheet {
  const rows = least.map((row) => {
    const [value, low, high] = [row.m_over_n, row.ci_low, row.ci_high].map(Number);
    const known = row.fit === "ok";
    return {
      solver: row.solver,
      matrix: row.matrix,
      "M/N": known ? value.toPrecision(3) : String(row.fit).replace("-", " "),
      "95 % interval": known ? `${low.toPrecision(3)} to ${high.toPrecision(3)}` : "",
      M: known ? Math.ceil(value * Number(config.n)) : "",
      ...sweptCells(row, config.sweep),
    };
  });
  const caption = [
    `The fewest measurements with which half the trials reach ${inDecibels(config.successNmse)}.`,
    `${describeSetup(config)}; ${describeTrials(least)}.`,
    describeCriterion(config),
  ];
  return { caption, rows };
}

export function thresholdSheets(read: ReadTable, config: SearchedConfig): Sheet[] {
  if (hasOwnJumps(config.signal)) return [leastSheet(read("least.csv"), config)];
  const curve = read("curve.csv");
  const [arrived, trials] = ["successes", "trials"].map((column) =>
    sum(read("grid.csv").map((row) => Number(row[column]))),
  );
  const swept = (row: Row): Row => sweptCells(row, config.sweep);
  return [
    {
      caption: [
        `Jumps per measurement, K/M, at which half the trials reach ${inDecibels(config.successNmse)}, \u00b1 95 % interval.`,
        `${describeSetup(config)}; ${describeTrials(curve)}. In all, ${arrived} of ${trials} arrived.`,
        describeCriterion(config),
      ],
      rows: groupBy(curve, swept).flatMap((own) => acrossRates(own).map((row) => ({ ...row, ...swept(own[0]) }))),
    },
  ];
}

export function predictionSheets(read: ReadTable, config: Target & { measuredN: number }): Sheet[] {
  const measured = read("measured.csv").map((point) => ({
    ...point,
    solver: `${point.solver}, measured at N = ${config.measuredN}`,
  }));
  return [
    {
      caption: [
        `Jumps per measurement, K/M, up to which state evolution predicts recovery of long signals: their jumps reach ${inDecibels(config.successNmse)}.`,
        ...(measured.length > 0
          ? [
              `Measured on simulated signals, \u00b1 95 % interval; ${describeTrials(measured)}.`,
              describeCriterion(config),
            ]
          : []),
      ],
      rows: acrossRates([...read("curve.csv"), ...measured]),
    },
  ];
}
