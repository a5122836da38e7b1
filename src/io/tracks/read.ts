import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { label, suggest } from "../../base/validation.ts";
import { sum } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import { inFile } from "../bytes.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import {
  byChromosome,
  chromKey,
  inOrder,
  type Reading,
  type Roles,
  readSeries,
  roleOptions,
  sampleName,
  type Table,
  tableOptions,
} from "../table/index.ts";
import { foldAlleles } from "./alleles.ts";
import { weighByWidth } from "./bins.ts";
import { requireProbes, requireSignal } from "./checks.ts";
import { describeValues, firstBaseOf, logOfZeroIn, titleOf, withWindowEnds } from "./conventions.ts";
import { openSource, placesByName, readPlaces } from "./source.ts";
import { type Track, withProbes } from "./track.ts";

export const trackOptions = {
  ...roleOptions,
  chrom: z
    .union([label.transform((one) => one.split(",")), z.array(label)])
    .optional()
    .describe("the chromosomes to keep"),
  positions: z.string().optional().describe("a file that gives each named probe its chromosome and position"),
  asProbes: z
    .boolean()
    .optional()
    .describe("take the rows as probes in order, though they look like segments or an unordered report"),
  transpose: z.boolean().optional().describe("whether each signal runs along a row; detected by default"),
  ...tableOptions,
};
export type TrackOptions = z.output<z.ZodObject<typeof trackOptions>>;

function keepChromosomes(tracks: Track[], wanted: string[] | undefined): Track[] {
  const present = [...new Set(tracks.map(({ chrom }) => chrom))];
  for (const name of wanted ?? []) {
    if (!present.some((chrom) => chromKey(chrom) === chromKey(name)))
      throw new InputError(`--chrom: no chromosome "${name}"; ${suggest(name, present)}`);
  }
  return tracks.filter(({ chrom }) => wanted?.some((name) => chromKey(name) === chromKey(chrom)) ?? true);
}

/** Returns the rows that have a value. A long track usually lacks none, and is then not copied. */
function withValues(rows: number[], values: Float64Array): number[] {
  const hasValue = (row: number): boolean => !Number.isNaN(values[row]);
  return rows.every(hasValue) ? rows : rows.filter(hasValue);
}

/** Returns the tracks of each sample, less the rows that have no value or no place. */
function toSamples(
  { roles, numbers, texts, lines, positions, places, clock, series }: Reading,
  headed: boolean,
  note: Note,
): Track[][] {
  const { names, signals, weight = -1, end = -1, depth = -1, gene = -1 } = roles;
  const negative = numbers[weight]?.findIndex((value) => value < 0) ?? -1;
  if (negative >= 0)
    throw new InputError(
      `line ${lines[negative]}, column "${names[weight]}": a weight cannot be negative; --weight-column none ignores the column`,
    );
  const ends = numbers[end]?.map((value, row) => value || positions[row]) ?? positions;
  const columns = {
    positions,
    ends,
    clock,
    weights: numbers[weight]?.map((value) => value || 0),
    depths: numbers[depth],
    genes: texts[gene],
  };
  const own = signals.map((i) => (headed || signals.length > 1 ? sampleName(names[i]) : "value"));
  const columnNames = own.map((name, k) => (own.indexOf(name) === k ? name : `${name} (column ${signals[k] + 1})`));
  // Bins that have labels but no chromosome lie on scaffolds.
  const onScaffolds = roles.chrom === undefined && end >= 0 && roles.labels.length > 0;
  let missing = 0;
  let unsorted = false;
  const tracks = series.flatMap(({ labels: all, chrom, rows }) => {
    const placed = withValues(rows, places);
    const ordered = inOrder(placed, places);
    unsorted ||= ordered !== placed;
    const labels = onScaffolds ? all.slice(0, -1) : all;
    return signals.flatMap((i, k) => {
      const kept = withValues(ordered, numbers[i]);
      missing += ordered.length - kept.length;
      requireWithin(kept.length, LIMITS.length, `the number of probes on chromosome ${chrom}`);
      const sample = (labels.length === 0 || signals.length > 1 ? [...labels, columnNames[k]] : labels).join(" ");
      const track = {
        ...columns,
        sample,
        chrom: onScaffolds ? all[all.length - 1] : chrom,
        values: numbers[i],
        quantity: { name: headed ? names[i] : "", median: 0 },
      };
      return kept.length > 0 ? [withProbes(track, kept)] : [];
    });
  });
  const unplaced =
    sum(signals.map((i) => numbers[i].filter(Number.isFinite).length)) - sum(tracks.map(({ values }) => values.length));
  if (unplaced > 0 && roles.pos !== undefined)
    note(`skipped ${counted(unplaced, "value")} with no chromosome or position`);
  if (missing > 0) note(`skipped ${counted(missing, "missing value")}`);
  if (unsorted) note("sorted the rows by position");
  if (tracks.length === 0) throw new InputError("no value has a position");
  return groupBy(byChromosome(tracks), ({ sample }) => sample);
}

/** The tracks of a file, by sample and then in the natural order of chromosomes. */
export function readTracks(path: string, options: TrackOptions & { weightColumn?: string }, note: Note): Track[] {
  const places = options.positions === undefined ? undefined : readPlaces(options.positions, note);
  return inFile(path, () => {
    const source = openSource(path, options, note);
    const { table } = source;
    const derivations = [source.samples, places && placesByName(table, places)].filter((one) => one !== undefined);
    const check = (roles: Roles, extended: Table): void => {
      if (!options.asProbes) requireProbes(path, roles, extended);
      if (!options.column) requireSignal(roles, extended);
    };
    const sampleColumn = source.samples ? String(table.width + 1) : options.sampleColumn;
    const reading = readSeries(table, { ...options, sampleColumn, derivations, check }, note);
    const { roles } = reading;
    const samples = toSamples(reading, table.header !== undefined, note);
    const all = samples.flat();
    const shared = {
      title: samples.length === 1 ? titleOf(path, source, roles) : undefined,
      firstBase: firstBaseOf(path, source, roles, all),
      logOfZero: logOfZeroIn(roles, all, note),
    };
    const tracks = samples.flatMap((sample) => {
      const placed = sample.map((track) => withWindowEnds({ ...track, ...shared }, roles));
      return describeValues(
        roles.chrom === undefined ? placed : weighByWidth(foldAlleles(placed, note), note),
        roles,
        table.header !== undefined,
      );
    });
    return keepChromosomes(tracks, options.chrom);
  });
}
