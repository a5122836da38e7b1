// Dates and times as positions. A position is then a number of milliseconds since 1970, or since midnight.
import { InputError, type Note } from "../../base/errors.ts";
import { standardDeviation } from "../../base/statistics.ts";
import { differences } from "../../base/vector.ts";
import { isMissing } from "../text/index.ts";

export const DAY = 86_400_000;

/** How positions are written back: as days, as moments with or without a zone, or as times of day. */
export type Clock = "date" | "local" | "utc" | "time";
export type DateOrder = "dmy" | "mdy";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const TIME =
  /(?:^|[T,\s]\s*)(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$/i;

/** Python's and pandas's way to write an elapsed time. */
const DAYS = /^(\d+) days?$/;

/** [year, month, day], by the form of the text. A year of two digits stays as it is. */
function calendarOf(text: string, order: DateOrder): number[] | undefined {
  const parts = text
    .toLowerCase()
    .split(/[-/.,\s]+/)
    .filter(Boolean);
  const named = parts.findIndex((part) => /^[a-z]{3,9}$/.test(part) && MONTHS.includes(part.slice(0, 3)));
  if (parts.some((part, k) => k !== named && !/^\d{1,4}$/.test(part))) return undefined;
  const numbers = parts.map((part, k) => (k === named ? MONTHS.indexOf(part.slice(0, 3)) + 1 : Number(part)));
  const [a, b, c] = numbers;
  if (parts.length === 2) {
    if (named === 0 && parts[1].length === 4) return [b, a, 1];
    return /^\d{4}[-/]\d\d$/.test(text) ? [a, b, 1] : undefined;
  }
  if (parts.length !== 3 || (named < 0 && !/^\d+([-/.])\d+\1\d+$/.test(text))) return undefined;
  if (parts[0].length === 4 && named !== 0) return numbers;
  if (named === 2 || parts[2].length % 2 === 1) return undefined;
  const monthFirst = named === 0 || (named < 0 && order === "mdy");
  return monthFirst ? [c, a, b] : [c, b, a];
}

/** The last year that two digits may stand for. */
const LATEST_YEAR = 2049;

/** Years of two digits are taken to lie as close together as they can. This gives the last of them. */
function lastYearOf(shortYears: number[]): number {
  const years = [...new Set(shortYears)].sort((a, b) => a - b);
  const gapAfter = (k: number): number => (years[k + 1] ?? years[0] + 100) - years[k];
  const last = years[years.reduce((widest, _, k) => (gapAfter(k) >= gapAfter(widest) ? k : widest), 0)];
  return inCentury(last, LATEST_YEAR);
}

const inCentury = (shortYear: number, last: number): number => last - ((last - shortYear) % 100);

interface Moment {
  value: number;
  clock: Clock;
  shortYear?: number;
}

function parseMoment(text: string, order: DateOrder, lastYear = LATEST_YEAR): Moment | undefined {
  const time = TIME.exec(text);
  const [, hours = "0", minutes = "0", seconds = "0", half, zone] = time ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const [, sign, zoneHours = "0", zoneMinutes = "0"] = /([-+])(\d\d):?(\d\d)?/.exec(zone ?? "") ?? [];
  const offset = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  const elapsed = 60_000 * (60 * hour + Number(minutes) - offset) + 1000 * Number(seconds.replace(",", "."));
  if (time?.index === 0) return { value: elapsed, clock: "time" };
  const rest = text.slice(0, time?.index).trim();
  if (time && DAYS.test(rest)) return { value: DAY * Number.parseInt(rest, 10) + elapsed, clock: "time" };
  const [year, month, day] = calendarOf(rest, order) ?? [];
  const shortYear = year < 100 ? year : undefined;
  const date = new Date(Date.UTC(shortYear === undefined ? year : inCentury(shortYear, lastYear), month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day || hour > 24) return undefined;
  return { value: date.getTime() + elapsed, clock: zone ? "utc" : time ? "local" : "date", shortYear };
}

export const clockOf = (text: string): Clock | undefined =>
  (parseMoment(text, "dmy") ?? parseMoment(text, "mdy"))?.clock;

/** The number of a position that `formatPosition` wrote. */
export function positionOf(cell: string | number): number {
  return typeof cell === "number" ? cell : (parseMoment(cell, "dmy")?.value ?? Number.NaN);
}

export function formatPosition(position: number, clock: Clock | undefined): string | number {
  if (!clock) return position;
  const text = new Date(Math.round(position)).toISOString().replace(/(\.000)?Z$/, "");
  if (clock === "time") return `${String(Math.floor(position / 3.6e6)).padStart(2, "0")}${text.slice(13)}`;
  return clock === "date" ? text.slice(0, 10) : clock === "utc" ? `${text}Z` : text;
}

/** Times of day that pass midnight count on: 01:00 after 23:00 is 25:00. Elapsed times need no such help. */
function pastMidnight(times: Float64Array): Float64Array {
  let days = 0;
  let last = Number.NaN;
  const counted = times.map((time) => {
    if (Math.abs(time - last) > 0.75 * DAY) days += Math.sign(last - time);
    if (!Number.isNaN(time)) last = time;
    return time + days * DAY;
  });
  return counted.map((time) => time - Math.min(days, 0) * DAY);
}

/** Every row's position; NaN where it is missing. Where day and month could be either way, the evener spacing decides. */
export function readTimes(
  cells: string[],
  lines: number[],
  given: DateOrder | undefined,
  note: Note,
): { positions: Float64Array; clock: Clock } {
  const readings = (given ? [given] : (["dmy", "mdy"] as const)).map((order) => {
    const clocks = new Set<Clock>();
    const moments = cells.map((cell) => parseMoment(cell, order));
    const shortYears = moments.flatMap((moment) => moment?.shortYear ?? []);
    const lastYear = shortYears.length > 0 ? lastYearOf(shortYears) : undefined;
    const positions = Float64Array.from(cells, (cell, k) => {
      const moment = lastYear ? parseMoment(cell, order, lastYear) : moments[k];
      if (moment) clocks.add(moment.clock);
      return moment?.value ?? Number.NaN;
    });
    const fault = cells.findIndex((cell, k) => Number.isNaN(positions[k]) && !isMissing(cell));
    const unevenness = standardDeviation(differences(positions.filter((value) => !Number.isNaN(value)))) || 0;
    return { order, positions, clocks, fault, unevenness, lastYear };
  });
  const [best, other] = readings.filter(({ fault }) => fault < 0).sort((a, b) => a.unevenness - b.unevenness);
  if (!best) {
    const fault = Math.max(...readings.map((reading) => reading.fault));
    throw new InputError(
      `line ${lines[fault]}: "${cells[fault].slice(0, 40)}" is not a date or time like those above it`,
    );
  }
  const { order, positions, clocks, lastYear } = best;
  if (lastYear) note(`its years have two digits, and the last was taken as ${lastYear}`);
  if (other?.positions.some((value, k) => !Object.is(value, positions[k])))
    note(
      `warning: the dates could be read either way, and were taken as ${order === "dmy" ? "day, month" : "month, day"}, year; --date-order ${other.order} takes the other`,
    );
  if (clocks.has("time") && clocks.size > 1) throw new InputError("some of its times have a date, and some have none");
  const clock = (["time", "utc", "local"] as const).find((one) => clocks.has(one)) ?? "date";
  return {
    positions: clock === "time" && !positions.some((time) => time > DAY) ? pastMidnight(positions) : positions,
    clock,
  };
}
