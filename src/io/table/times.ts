// Dates and times as positions. A position is then a number of milliseconds since 1970, or since midnight.
import { InputError, type Note } from "../../base/errors.ts";
import { median, standardDeviation } from "../../base/statistics.ts";
import { differences, mean } from "../../base/vector.ts";
import { isMissing } from "../text/index.ts";

const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** How positions are written back: as days, as moments with or without a zone, or as times of day. */
export type Clock = "date" | "local" | "utc" | "time";
export type DateOrder = "dmy" | "mdy";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const TIME =
  /(?:^|[T,\s]\s*)(\d{1,6}):([0-5]?\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$/i;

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
  // Minutes and seconds, as in 25:00.0, are known by their fraction.
  const time = TIME.exec(text.replace(/^(?=\d+:\d\d[.,]\d+$)/, "0:"));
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
  if (clock === "time") return `${String(Math.floor(position / HOUR)).padStart(2, "0")}${text.slice(13)}`;
  return clock === "date" ? text.slice(0, 10) : clock === "utc" ? `${text}Z` : text;
}

/** Times count on where their clock starts again: 01:00 after 23:00 is 25:00. Minutes and seconds do so at 60. */
function countedOn(times: Float64Array): Float64Array {
  const period = [HOUR, DAY, 60 * HOUR].find((length) => !times.some((time) => time > length)) ?? Infinity;
  let added = 0;
  let last = Number.NaN;
  const counted = times.map((time) => {
    if (Math.abs(time - last) > 0.75 * period) added += period * Math.sign(last - time);
    if (!Number.isNaN(time)) last = time;
    return time + added;
  });
  return counted.map((time) => time - Math.min(added, 0));
}

/** Returns local times less their clock's changes. A change is a step of an hour beyond the usual one, in the small hours. */
function withoutClockChanges(times: Float64Array): Float64Array {
  const usual = median(differences(times).filter(Number.isFinite));
  let changes = 0;
  return times.map((time, k) => {
    const excess = time - times[k - 1] - usual;
    const moment = new Date(time);
    // A skipped hour could be a gap in the record, so it must also fall on a Sunday.
    const possible = moment.getUTCHours() < 4 && (excess * usual < 0 || moment.getUTCDay() === 0);
    if (possible && Math.abs(Math.abs(excess) - HOUR) < Math.min(Math.abs(usual), HOUR) / 2)
      changes += HOUR * Math.sign(excess);
    return time - changes;
  });
}

/** A reading of the dates is ruled out if its steps vary by this share of their mean more than the other's do. */
const MORE_UNEVEN = 0.5;

/** Returns each row's position, or NaN where it is missing. `elapsed` is the same on a clock that is never set forward or back. */
export function readTimes(
  cells: string[],
  lines: Float64Array,
  given: DateOrder | undefined,
  note: Note,
): { positions: Float64Array; elapsed: Float64Array; clock: Clock } {
  const readings = (given ? [given] : (["dmy", "mdy"] as const)).map((order) => {
    let moments = cells.map((cell) => parseMoment(cell, order));
    const shortYears = moments.flatMap((moment) => moment?.shortYear ?? []);
    const lastYear = shortYears.length > 0 ? lastYearOf(shortYears) : undefined;
    if (lastYear) moments = cells.map((cell) => parseMoment(cell, order, lastYear));
    const positions = Float64Array.from(moments, (moment) => moment?.value ?? Number.NaN);
    const fault = cells.findIndex((cell, k) => !moments[k] && !isMissing(cell));
    const steps = differences(positions).filter(Boolean).map(Math.abs);
    const clocks = new Set(moments.flatMap((moment) => moment?.clock ?? []));
    return { order, positions, clocks, fault, unevenness: standardDeviation(steps) / mean(steps) || 0, lastYear };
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
  const k = other?.positions.findIndex((value, k) => !Object.is(value, positions[k])) ?? -1;
  if (k >= 0 && other.unevenness - best.unevenness < MORE_UNEVEN)
    throw new InputError(
      `line ${lines[k]}: "${cells[k]}" could have its day or its month first; give --date-order dmy or mdy`,
    );
  if (k >= 0)
    note(`took the dates as ${order === "dmy" ? "day, month" : "month, day"}, year, which spaces them evenly`);
  if (clocks.has("time") && clocks.size > 1) throw new InputError("some of its times have a date, and some have none");
  const clock = (["time", "utc", "local"] as const).find((one) => clocks.has(one)) ?? "date";
  const places = clock === "time" ? countedOn(positions) : positions;
  return { positions: places, elapsed: clock === "local" ? withoutClockChanges(places) : places, clock };
}
