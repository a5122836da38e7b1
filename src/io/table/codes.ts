// Numbers in a signal's column that are no measurements: codes for a missing value, and a total with no label.

import type { Note } from "../../base/errors.ts";
import { select } from "../../base/statistics.ts";
import { differences, maxAbs, sum } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import { isNamed } from "./names.ts";

/** The usual codes: -9999 or 99.9, the -999.25 of well logs, the ends of 16 bits, and the huge numbers of netCDF. */
const isCode = (value: number): boolean =>
  /^-?99+(\.9+)?$/.test(String(value)) || [-999.25, -32768, 32767, 65535].includes(value) || Math.abs(value) >= 1e20;

/** Where all else is noisy and not negative, -1 is a code if it lies this many usual differences away. */
const FAR = 4;

function range(values: Float64Array): { low: number; high: number } {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { low, high };
}

/** A code is the least or the greatest value. It lies further from the rest than they spread, or has a sign that they cannot. */
function standsApart(code: number, values: Float64Array, name: string): boolean {
  const rest = values.filter((value) => value !== code && !Number.isNaN(value) && !(isCode(value) && value * code < 0));
  const { low, high } = range(rest);
  if (rest.length === 0) return false;
  if (code !== -1) return Math.max(low - code, code - high) > high - low || (code < 0 && low >= 0);
  if (low < 0 || isNamed(name, "logRatio")) return false;
  const noise = select(differences(rest).map(Math.abs), rest.length >> 1);
  return /ratio|count|depth|coverage/i.test(name) || (noise > 0 && low - code > FAR * noise);
}

/** Puts NaN in the place of each code. */
export function clearCodes(values: Float64Array, name: string, note: Note): void {
  const code = Object.values(range(values)).find(
    (end) => (end === -1 || isCode(end)) && standsApart(end, values, name),
  );
  if (code === undefined) return;
  const count = values.filter((value) => value === code).length;
  note(`took ${code} in "${name}" for a missing value, ${counted(count, "time")}`);
  values.set(values.map((value) => (value === code ? Number.NaN : value)));
  clearCodes(values, name, note);
}

/** Whether the last value is the sum of the others, to four digits, and far larger than any of them. */
export function endsInSum(values: Float64Array): boolean {
  const last = values[values.length - 1];
  const others = values.subarray(0, -1).map((value) => value || 0);
  return Math.abs(last) > 4 * maxAbs(others) && Math.abs(sum(others) / last - 1) < 1e-4;
}
