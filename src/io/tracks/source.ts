// Opens a track file of any kind as a table with one row for each probe.

import { InputError, type Note } from "../../base/errors.ts";
import { inFile, readBytes } from "../bytes.ts";
import { LIMITS } from "../limits.ts";
import {
  assignRoles,
  type Derivation,
  findTable,
  isNamed,
  isWorkbook,
  openText,
  oriented,
  type Table,
  type TableOptions,
} from "../table/index.ts";
import { isWig, samplesByLine, wigTable } from "./wig.ts";

/** The table, and what the lines above it say. */
export interface TrackSource {
  table: Table;
  sample?: string;
  /** The column of samples, where lines between the rows name them. */
  samples?: Derivation;
  /** The number of a chromosome's first base. */
  firstBase?: 0 | 1;
}

export function openSource(
  path: string,
  given: TableOptions & { transpose?: boolean; column?: string[] },
  note: Note,
): TrackSource {
  const bytes = readBytes(path, LIMITS.textBytes);
  if (given.sheet !== undefined && !isWorkbook(bytes))
    throw new InputError("--sheet is for a workbook, and this is not one");
  const { text, options } = openText(bytes, given, note);
  const sampleAt = samplesByLine(text);
  const samples = sampleAt && { names: ["sample"], from: [], cells: (_: string[], line: number) => [sampleAt(line)] };
  const start = text.slice(0, 1e5);
  if (isWig(text))
    return {
      samples,
      table: wigTable(text),
      firstBase: 1,
      sample: /^track\s.*\bname=(?:"([^"]+)"|(\S+))/im.exec(start)?.slice(1).join(""),
    };
  const table = oriented(findTable(text, options, note), given, note);
  // GATK's tables open with a SAM header.
  if (text.startsWith("@")) return { table, firstBase: 1, sample: /^@RG\s.*\bSM:([^\t\n]+)/m.exec(text)?.[1].trim() };
  const coords =
    /^#track\s.*\bcoords=([01])/im.exec(start)?.[1] ?? (/^track\s.*type=bedgraph/im.test(start) ? "0" : undefined);
  return { table, samples, firstBase: coords === undefined ? undefined : coords === "0" ? 0 : 1 };
}

const markerIn = ({ header = [] }: Table): number => header.findIndex((name) => isNamed(name, "marker"));

/** Returns the chromosome and the position of each named probe in a file. */
export function readPlaces(path: string, note: Note): Map<string, string[]> {
  return inFile(path, () => {
    const { table } = openSource(path, {}, note);
    const marker = markerIn(table);
    const { chrom, pos } = assignRoles(table, table.header ?? [], { column: [] });
    if (marker < 0 || chrom === undefined || pos === undefined)
      throw new InputError("--positions needs the columns Name, Chr and Position");
    const places = new Map<string, string[]>();
    table.forEachRow((cells) =>
      places.set(cells[marker], [cells[chrom], String(table.number(cells[pos]) ?? cells[pos])]),
    );
    return places;
  });
}

/** The columns of chromosomes and positions that `places` gives to a table of named probes. They replace any of its own. */
export function placesByName(table: Table, places: Map<string, string[]>): Derivation {
  const marker = markerIn(table);
  if (marker < 0) throw new InputError("--positions needs a column of probe names here, such as SNP Name");
  const from = (table.header ?? []).flatMap((name, i) => (isNamed(name, "chrom", "pos") ? [i] : []));
  return { names: ["chromosome", "position"], from, cells: (row) => places.get(row[marker]) ?? ["", ""] };
}
