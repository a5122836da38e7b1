// What the reader of tracks refuses.

import { InputError } from "../../base/errors.ts";
import { isNamed, profile, type Roles, type Table } from "../table/index.ts";

/** Throws if the rows are not probes in order. */
export function requireProbes(path: string, { names, pos, end }: Roles, table: Table): void {
  const widths = table.sample.map(
    (row) => Number(table.number(row[end ?? -1] ?? "")) - Number(table.number(row[pos ?? -1] ?? "")),
  );
  // A file with the extension of segments may hold bins, which are mostly of one width.
  const named = /\.(seg|cns)(\.gz)?$/i.test(path) && new Set(widths).size > widths.length / 2;
  if (named || (end !== undefined && names.some((name) => isNamed(name, "segments"))))
    throw new InputError(
      "its rows are segments, not probes; give the probe-level file that they came from, or --as-probes to take each row as a probe",
    );
  if (pos === undefined && names.some((name) => /^snp.?name$/i.test(name)))
    throw new InputError(
      "this report has no positions, and its probes are not in genome order; give --positions FILE (Name, Chr, Position), or --as-probes to keep its order",
    );
}

/** Throws if the one column that could be the signal is an axis. */
export function requireSignal({ names, signals: [first, second], pos }: Roles, table: Table): void {
  if (first === undefined || second !== undefined || isNamed(names[first], "logRatio", "result")) return;
  const { whole, monotone, numbers } = profile(table, first);
  if (
    whole &&
    monotone &&
    numbers.length > 9 &&
    (pos === undefined || profile(table, pos).counting) &&
    !(pos !== undefined && isNamed(names[pos], "time"))
  )
    throw new InputError(
      `"${names[first]}" only rises, as an index or a position does; if it is the signal, give --column ${first + 1}`,
    );
}
