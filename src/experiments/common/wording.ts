// What the tables for people share: their numbers, and the words of their captions.

import { basename } from "node:path";
import type { Row } from "../../io/tables.ts";
import { studentQuantile } from "../../numerics/statistics.ts";
import { images, isImageType } from "../../signals/images/registry.ts";
import { type SignalSpec, signals } from "../../signals/registry.ts";
import { type SignalKeys, shapesIn } from "../../trials/own-jumps.ts";
import type { Sweep } from "./sweep.ts";

/** The rows of one of a run's tables; none if it has no such table. */
export type ReadTable = (file: string) => Row[];

export type Setup = Pick<SignalKeys, "signal" | "shape"> & { n: number | number[]; sweep?: Sweep };

export function describeSetup({ n, signal, shape, sweep }: Setup): string {
  const lengths = sweep?.n ?? [n].flat();
  const shapes = shapesIn({ shape }).filter(([height, width]) => lengths.includes(height * width));
  const fineness = "oversample" in signal && !sweep?.oversample ? (signal.oversample ?? 1) : 1;
  const size = shape ? shapes.map((sides) => sides.join(" x ")).join(", ") : `N = ${lengths.join(", ")}`;
  const finer = fineness > 1 ? `, measured ${fineness} times finer` : "";
  if (signal.type === "file") return `${size}, simulated measurements of ${basename(signal.path)}${finer}`;
  const { describe } = isImageType(signal.type) ? images[signal.type] : signals[(signal as SignalSpec).type];
  return `${size}, simulated ${describe({ ...signal })}${finer}`;
}

export function describeTrials(rows: Row[]): string {
  const counts = rows.map(({ trials }) => Number(trials)).sort((a, b) => a - b);
  const [least, most] = [counts[0], counts[counts.length - 1]];
  return `${least < most ? `${least} to ` : ""}${most} trial${most === 1 ? "" : "s"} each`;
}

export const describeArrivals = (rows: Row[]): string =>
  rows.every(({ reached, trials }) => reached === trials)
    ? "All trials arrived."
    : "(arrived/trials) where not all trials arrived.";

export const arrivals = ({ reached, trials }: Row): string => (reached === trials ? "" : ` (${reached}/${trials})`);

/** A mean of `count` values to three figures, with the half-width of its 95 % interval if it has one. */
export function plusMinus(mean: number, error: number, count: number, mostDecimals = 6): string {
  if (!Number.isFinite(mean)) return "\u221e";
  const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(mean)), 0), mostDecimals);
  const margin = count > 1 ? `\u00b1${(studentQuantile(count - 1) * error).toFixed(decimals)}` : "";
  return `${mean.toFixed(decimals)}${margin}`;
}

/** The cells of a row that say which setting of a sweep it belongs to. */
export const sweptCells = (row: Row, sweep: Sweep): Row => ({
  ...(sweep?.noiseVariance ? { noise_variance: row.noise_variance } : {}),
  ...(sweep?.n ? { n: row.n } : {}),
  ...(sweep?.oversample ? { oversample: row.oversample } : {}),
});
