// Thresholds laid out for people, with a column for each M/N.

import { groupBy } from "../base/lists.ts";
import type { Row } from "../io/tables.ts";
import type { CurveRow } from "./curve.ts";

/** A prediction has no interval. */
type ThresholdRow = Pick<CurveRow, "solver" | "matrix" | "m_over_n" | "k_over_m"> & Partial<CurveRow>;

/** Returns a threshold with the half-width of its interval, or with its ends where that would reach under zero. */
export function thresholdText({ k_over_m: value, ci_low: low, ci_high: high, fit = "" }: ThresholdRow): string {
  if (Number.isNaN(value)) return fit.replace("-range", "");
  if (low === undefined || high === undefined) return value.toFixed(2);
  const margin = (high - low) / 2;
  if (margin >= value) return `${value.toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`;
  return `${value.toFixed(2)}\u00b1${margin.toFixed(2).slice(1)}`;
}

/** A row for each solver and matrix, and a column for each M/N; on its side if that would be too wide. */
export function acrossRates(curve: ThresholdRow[]): Row[] {
  const several = new Set(curve.map((point) => point.matrix)).size > 1;
  const name = (point: ThresholdRow): string => (several ? `${point.solver} on ${point.matrix}` : `${point.solver}`);
  const rates = groupBy(curve, (point) => point.m_over_n);
  if (rates.length > 10)
    return rates.map((points) => ({
      "M/N": points[0].m_over_n,
      ...Object.fromEntries(points.map((point) => [name(point), thresholdText(point)])),
    }));
  return groupBy(curve, name).map((points) => ({
    "K/M at M/N =": name(points[0]),
    ...Object.fromEntries(points.map((point) => [point.m_over_n.toFixed(3).replace(/0$/, ""), thresholdText(point)])),
  }));
}
