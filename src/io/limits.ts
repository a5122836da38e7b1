import { InputError } from "../errors.ts";

/** Bounds on input, set above real use. docs/formats.md lists them. */
export const LIMITS = {
  configBytes: 2 ** 20,
  /** For text, before and after decompression. */
  textBytes: 500e6,
  /** For binary arrays, before and after decompression. */
  binaryBytes: 2 ** 30,
  /** For a workbook, after decompression. Its reader takes some ten times as much memory. */
  workbookBytes: 200e6,
  length: 2 ** 24,
  /** Stored entries of a user's matrix, and values of all samples of a track. */
  entries: 2 ** 27,
  /** Columns of a track file, and its samples times its chromosomes. */
  columns: 5000,
  tracks: 2e5,
  /** What one worker may need for a generated problem. */
  workerBytes: 3.5 * 2 ** 30,
  trials: 1e5,
  totalTrials: 1e7,
  iterations: 1e6,
  rangeLength: 1e4,
  candidates: 200,
  yamlAliases: 100,
};

export function requireWithin(value: number, limit: number, what: string): void {
  if (!(value <= limit)) {
    const size = value === Infinity ? "it" : value.toLocaleString("en-US");
    throw new InputError(`${what}: ${size} is over the limit of ${limit.toLocaleString("en-US")}`);
  }
}

export function requireTotalTrials(count: number): void {
  requireWithin(count, LIMITS.totalTrials, "trials: their total over all cells");
}
