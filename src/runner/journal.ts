// Finished tasks, one JSON line each, after a header line that names the format and the numerics.
import { appendFileSync, closeSync, existsSync, openSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../io/tables.ts";

export const JOURNAL = "journal.jsonl";
const JOURNAL_VERSION = 1;

/** JSON has no NaN or infinity. */
function encode(result: unknown): string {
  return JSON.stringify(result, (_key, value: unknown) =>
    typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value,
  );
}

function decode(text: string): unknown {
  return text.includes("$number")
    ? JSON.parse(text, (_key, value) => (value?.$number ? Number(value.$number) : value))
    : JSON.parse(text);
}

const headerOf = (numerics: string): string => `${JSON.stringify({ journal: JOURNAL_VERSION, numerics })}\n`;

/** The whole records of a journal made with these numerics, and the byte at which they end (0 for no such journal). */
export function readJournal(folder: string, numerics: string): { results: Map<string, unknown>; end: number } {
  const results = new Map<string, unknown>();
  const bytes = existsSync(join(folder, JOURNAL)) ? readFileSync(join(folder, JOURNAL)) : Buffer.alloc(0);
  const header = headerOf(numerics);
  if (bytes.toString("utf8", 0, header.length) !== header) return { results, end: 0 };
  let end = header.length;
  for (let newline = bytes.indexOf(10, end); newline >= 0; end = newline + 1, newline = bytes.indexOf(10, end)) {
    try {
      const { key, result } = decode(bytes.toString("utf8", end, newline)) as { key: string; result: unknown };
      if (result !== undefined) results.set(key, result);
    } catch {
      // A damaged record is simply run again.
    }
  }
  return { results, end };
}

export class Journal {
  readonly results: Map<string, unknown>;
  private descriptor: number | undefined;

  constructor(folder: string, numerics: string) {
    const path = join(folder, JOURNAL);
    const { results, end } = readJournal(folder, numerics);
    this.results = results;
    if (end === 0) writeAtomically(path, [headerOf(numerics)]);
    else truncateSync(path, end); // drops a torn last record
    this.descriptor = openSync(path, "a");
  }

  /** Returns the result as a resumed run would read it, so that the two cannot differ. */
  record(key: string, result: unknown): unknown {
    const line = encode({ key, result });
    if (this.descriptor !== undefined) appendFileSync(this.descriptor, `${line}\n`);
    const stored = (decode(line) as { result: unknown }).result;
    this.results.set(key, stored);
    return stored;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
