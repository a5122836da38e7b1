// What the tables for people share: their numbers, and the words of their captions.

import { basename } from "node:path";
import { significant } from "../base/rounding.ts";
import { around, keptPositive, studentQuantile } from "../base/statistics.ts";
import type { Sheet } from "../io/tables.ts";
import type { ChannelSpec } from "../operators/channels.ts";
import { images, isImageType } from "../signals/images/registry.ts";
import { type SignalSpec, signals } from "../signals/registry.ts";
import type { MatrixEntry } from "./config/schema.ts";
import { type SignalKeys, shapesIn } from "./own-jumps.ts";
import type { Sweep } from "./sweep/keys.ts";

export type Setup = Pick<SignalKeys, "signal" | "shape"> & {
  n: number | number[];
  matrix?: MatrixEntry | MatrixEntry[];
  noiseVariance?: number;
  snrDb?: number;
  channel?: ChannelSpec;
  sweep?: Sweep;
};

/** The paper's noise, which is all but none. */
export const FAINT_NOISE = 1e-10;

/** Returns a phrase for each way in which the problem departs from the paper's. What is swept is left to the axis. */
function describeMismatch({ signal, matrix, noiseVariance = 0, snrDb, channel, sweep = {} }: Setup): string[] {
  const withOptions = (key: string, { type, label: _label, ...options }: MatrixEntry): string =>
    [
      `${key} ${type}`,
      ...Object.entries(options).flatMap(([option, value]) =>
        `${key}.${option}` in sweep ? [] : `${option}=${value}`,
      ),
    ].join(" ");
  const [only, another] = [matrix ?? []].flat();
  const { texture } = signal as SignalSpec;
  const hasSnr = snrDb !== undefined || "snrDb" in sweep;
  return [
    !another && (only?.mean || only?.condition || only?.lazy) ? withOptions("matrix", only) : "",
    texture && !("signal.texture" in sweep) ? `texture ${texture}` : "",
    snrDb !== undefined && !("snrDb" in sweep) ? `SNR ${snrDb} dB` : "",
    noiseVariance > FAINT_NOISE && !hasSnr && !("noiseVariance" in sweep) ? `noise variance ${noiseVariance}` : "",
    channel ? withOptions("channel", channel) : "",
  ].filter(Boolean);
}

export const describeSetup = (setup: Setup): string => [describeSignals(setup), ...describeMismatch(setup)].join(", ");

function describeSignals({ n, signal, shape, sweep }: Setup): string {
  const lengths = sweep?.n ?? [n].flat();
  const shapes = shapesIn({ shape }).filter(([height, width]) => lengths.includes(height * width));
  const fineness = "oversample" in signal && !sweep?.oversample ? (signal.oversample ?? 1) : 1;
  const size = shape ? shapes.map((sides) => sides.join(" x ")).join(", ") : `N = ${lengths.join(", ")}`;
  const finer = fineness > 1 ? `, measured ${fineness} times finer` : "";
  if (signal.type === "file") return `${size}, simulated measurements of ${basename(signal.path)}${finer}`;
  const definition = isImageType(signal.type) ? images[signal.type] : signals[(signal as SignalSpec).type];
  return `${size}, simulated ${definition?.describe({ ...signal }) ?? `signals of type ${signal.type}`}${finer}`;
}

export function describeTrials(rows: { trials: number }[]): string {
  const counts = rows.map(({ trials }) => trials).sort((a, b) => a - b);
  const least = counts[0];
  const most = counts[counts.length - 1];
  return `${least < most ? `${least} to ` : ""}${most} trial${most === 1 ? "" : "s"} each`;
}

type Arrivals = { reached: number; trials: number };

export const describeArrivals = (rows: Arrivals[]): string =>
  rows.every(({ reached, trials }) => reached === trials)
    ? "All trials reached the target."
    : "(a/b) means that only a of the b trials reached the target.";

export const arrivals = ({ reached, trials }: Arrivals): string =>
  reached === trials ? "" : ` (${reached}/${trials})`;

/** Returns a positive mean of `count` values to three figures, with its 95 % interval: as a half-width, or by its ends if it is lopsided. */
export function plusMinus(mean: number, error: number, count: number, mostDecimals = 6): string {
  if (!Number.isFinite(mean)) return "\u221e";
  const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(mean)), 0), mostDecimals);
  if (count < 2) return mean.toFixed(decimals);
  const margin = studentQuantile(count - 1) * error;
  if (margin < mean || mean === 0) return `${mean.toFixed(decimals)}\u00b1${margin.toFixed(decimals)}`;
  const { low, high } = keptPositive(around(mean, margin));
  return `${mean.toFixed(decimals)} (${significant(low, 2)} to ${significant(high, 2)})`;
}

/** Returns the sheet with a line that explains its lopsided intervals, if it has any. */
export function explainingIntervals({ caption, rows }: Sheet): Sheet {
  const hasLopsided = rows.some((row) => Object.values(row).some((cell) => /^[\d.]+ \(\S+ to /.test(String(cell))));
  const line = "(low to high): few trials, widely spread, so the interval is on a log scale.";
  return { caption: hasLopsided ? [...caption, line] : caption, rows };
}
