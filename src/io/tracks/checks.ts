// What the reader of tracks refuses, and what it tells the user.
import { InputError } from "../../base/errors.ts";
import type { Table } from "../text/index.ts";
import type { TrackColumns } from "./columns.ts";
import { namesAlleleFrequency } from "./names.ts";

export function requireProbes(
  path: string,
  columns: TrackColumns,
  options: { positions?: string; asProbes?: boolean },
): void {
  const { names, signals, marker, pos, segmented } = columns;
  if (options.positions && marker === undefined)
    throw new InputError("--positions needs a column of probe names here, such as SNP Name");
  if (!options.asProbes && (segmented || /\.(seg|cns)(\.gz)?$/i.test(path))) {
    throw new InputError(
      "its rows are segments, not probes; give the probe-level file that they came from, or --as-probes to take each row as a probe",
    );
  }
  if (
    !options.asProbes &&
    !options.positions &&
    pos === undefined &&
    marker !== undefined &&
    /^snp.?name$/i.test(names[marker])
  ) {
    throw new InputError(
      "this report has no positions, and its probes are not in genome order; give --positions FILE (Name, Chr, Position), or --as-probes to keep its order",
    );
  }
  if (signals.length === 0)
    throw new InputError(
      `no column looks like a signal; give --column, with one of: ${names.filter(Boolean).slice(0, 40).join(", ")}`,
    );
}

/** Among decimal points, a position of 2.241 next to one of 468 has a thousands separator that would misplace it. */
export function requirePlainPositions(table: Table, { pos, names }: TrackColumns): void {
  if (pos === undefined) return;
  const cells = table.sample.map((row) => row[pos]);
  const grouped = cells.filter((cell) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell) && Number(table.number(cell)) < 1000);
  const whole = cells.filter((cell) => /^\d{1,3}$/.test(cell));
  if (grouped.length === 0 || grouped.length + whole.length < cells.length) return;
  if (whole.some((cell) => Number(cell) > Number(table.number(grouped[grouped.length - 1])))) {
    throw new InputError(
      `column "${names[pos]}": "${grouped[0]}" seems to use the decimal mark as a thousands separator; write positions without one`,
    );
  }
}

export function describe({ names, signals, chrom, pos, times, end, sample, weight }: TrackColumns): string {
  const list = (columns: number[]): string =>
    `${columns
      .slice(0, 12)
      .map((i) => `"${names[i]}"`)
      .join(", ")}${columns.length > 12 ? ", ..." : ""}`;
  const roles = Object.entries({
    chromosome: chrom,
    position: pos ?? times[0],
    time: times[1],
    end,
    sample,
    weight,
  }).flatMap(([role, i]) => (i === undefined ? [] : [`, ${role} ${list([i])}`]));
  const used = new Set([...signals, chrom, pos, ...times, end, sample, weight]);
  const unused = [...names.keys()].filter((i) => !used.has(i));
  return `took signal ${list(signals)}${roles.join("")}${unused.length > 0 ? `; left ${list(unused)}` : ""}`;
}

/** Log ratios scatter about zero. Copy numbers, ratios and depths are never negative, and sit well above it. */
export function looksLinear(tracks: { values: Float64Array }[]): boolean {
  const count = (test: (value: number) => boolean): number =>
    tracks.reduce((total, { values }) => values.reduce((n, value) => n + Number(test(value)), total), 0);
  return count((value) => value < 0) === 0 && count((value) => value > 0.7) > count((value) => value <= 0.7);
}

/** Raw frequencies lie in bands on both sides of a half, and neighbours flit between the bands. */
export function looksUnfolded(tracks: { values: Float64Array }[], { names, signals, chrom }: TrackColumns): boolean {
  const named = signals.some((i) => namesAlleleFrequency(names[i]));
  // A sample's name says nothing, so there the homozygous bands must show.
  const [low, high] = named ? [0.45, 0.55] : [0.1, 0.9];
  return (
    (named || chrom !== undefined) &&
    tracks.some(({ values }) => {
      if (values.length < 20 || values.some((value) => value < 0 || value > 1)) return false;
      const flits = values.filter(
        (value, i) => (value < low && values[i - 1] > high) || (value > high && values[i - 1] < low),
      );
      return flits.length > (named ? 0.02 : 0.1) * values.length && values.some((value) => value > 0 && value < 1);
    })
  );
}
