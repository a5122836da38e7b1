// Finished tasks, one JSON line each. A header line names the build that made the records after it.
// A withdrawal is a line too. It says that the records before it no longer stand, if they are of one plug-in, or are times.

import { appendFileSync, closeSync, openSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { startOf, writeAtomically } from "../../io/bytes.ts";
import { UNNAMED_VERSION } from "../migrate.ts";
import { type Build, sameBuild, THIS_BUILD } from "./build.ts";

export const JOURNAL = "journal.jsonl";
const JOURNAL_FORMAT = 1;

export interface JournalEntry {
  result: unknown;
  madeBy: Build;
}

/** The subject of a withdrawal of all timed trials. That of a plug-in's trials is its digest. */
export const TIMES = "times";

export interface Withdrawal {
  subject: string;
  /** What the user is told of it. */
  note?: string;
}

export interface JournalContents {
  /** The last record of each key, with the number of withdrawals that came before it. */
  entries: Map<string, JournalEntry & { withdrawalsBefore: number }>;
  withdrawals: Withdrawal[];
}

/** Returns the record of a key, unless one of its subjects has been withdrawn since. */
export function standingEntry(
  { entries, withdrawals }: JournalContents,
  key: string,
  subjects: string[],
): JournalEntry | undefined {
  const entry = entries.get(key);
  const isWithdrawn = withdrawals.slice(entry?.withdrawalsBefore).some(({ subject }) => subjects.includes(subject));
  return isWithdrawn ? undefined : entry;
}

/** JSON has no NaN or infinity. */
function encode(result: unknown): string {
  return JSON.stringify(result, (_key, value: unknown) =>
    typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value,
  );
}

interface JournalLine extends Partial<Build> {
  withdrawn?: Withdrawal;
  journal?: number;
  key?: string;
  result?: unknown;
}

/** A damaged line says nothing, so its task is simply run again. */
function decode(text: string): JournalLine {
  try {
    const revive = (_key: string, value: { $number?: string } | null): unknown =>
      value?.$number ? Number(value.$number) : value;
    return JSON.parse(text, text.includes("$number") ? revive : undefined) ?? {};
  } catch {
    return {};
  }
}

/** Whether the folder's journal.jsonl is one of ours. A crash can leave one empty. */
export function hasJournal(folder: string): boolean {
  const start = startOf(join(folder, JOURNAL), 40);
  return start !== undefined && /^$|^\{"journal":\d+,"numerics":/.test(start);
}

/** The whole records of a folder's journal, the byte at which they end, and the build of its last header. */
export function readJournal(folder: string): JournalContents & { end: number; madeBy?: Build } {
  const entries: JournalContents["entries"] = new Map();
  const withdrawals: Withdrawal[] = [];
  if (!hasJournal(folder)) return { entries, withdrawals, end: 0 };
  const path = join(folder, JOURNAL);
  const bytes = readFileSync(path);
  let madeBy: Build | undefined;
  let end = 0;
  for (let newline = bytes.indexOf(10); newline >= 0; end = newline + 1, newline = bytes.indexOf(10, end)) {
    const {
      journal = 0,
      version = UNNAMED_VERSION,
      numerics,
      key,
      result,
      withdrawn,
    } = decode(bytes.toString("utf8", end, newline));
    if (journal > JOURNAL_FORMAT)
      throw new InputError(`${path} has format ${journal}, from a newer amp-fd; upgrade to open it`);
    if (journal && numerics) madeBy = { version, numerics };
    else if (withdrawn) withdrawals.push(withdrawn);
    else if (key && result !== undefined && madeBy)
      entries.set(key, { result, madeBy, withdrawalsBefore: withdrawals.length });
  }
  return { entries, withdrawals, end, madeBy };
}

export class Journal implements JournalContents {
  readonly entries: JournalContents["entries"];
  readonly withdrawals: Withdrawal[];
  private writer: Build | undefined;
  private descriptor: number | undefined;

  constructor(folder: string) {
    const path = join(folder, JOURNAL);
    const { entries, withdrawals, end, madeBy } = readJournal(folder);
    this.entries = entries;
    this.withdrawals = withdrawals;
    this.writer = madeBy;
    if (end === 0) writeAtomically(path, this.header(THIS_BUILD));
    else truncateSync(path, end); // drops a torn last record
    this.descriptor = openSync(path, "a");
  }

  /** Returns the entry as a resumed run would read it, so that the two cannot differ. */
  record(key: string, { result, madeBy }: JournalEntry): JournalEntry {
    const line = encode({ key, result });
    const header = this.writer && sameBuild(this.writer, madeBy) ? "" : this.header(madeBy);
    this.append(header + line);
    const entry = { result: decode(line).result, madeBy, withdrawalsBefore: this.withdrawals.length };
    this.entries.set(key, entry);
    return entry;
  }

  withdraw(withdrawn: Withdrawal): void {
    this.append(JSON.stringify({ withdrawn }));
    this.withdrawals.push(withdrawn);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private append(line: string): void {
    if (this.descriptor !== undefined) appendFileSync(this.descriptor, `${line}\n`);
  }

  private header(build: Build): string {
    this.writer = build;
    return `${JSON.stringify({ journal: JOURNAL_FORMAT, numerics: build.numerics, version: build.version })}\n`;
  }
}

/** Opens a folder's journal for as long as the work takes. */
export function withJournal(folder: string, work: (journal: Journal) => void): void {
  const journal = new Journal(folder);
  try {
    work(journal);
  } finally {
    journal.close();
  }
}
