import { getHeapStatistics } from "node:v8";
import { InputError } from "../base/errors.ts";
import { PROBLEM_BYTES } from "../kernels/workspace.ts";

/** Bounds on input, set above real use. docs/reference/limits.md lists them. */
export const LIMITS = {
  configBytes: 2 ** 20,
  /** For text, before and after decompression. */
  textBytes: 500e6,
  /** For binary arrays, before and after decompression. */
  binaryBytes: 2 ** 30,
  /** For a workbook, after decompression. Its reader takes some ten times as much memory. */
  workbookBytes: 200e6,
  length: 2 ** 24,
  /** The pixels of an image that is solved for. `scenePixels` is for a finer scene, or a file. */
  pixels: 2 ** 22,
  scenePixels: 2 ** 24,
  /** Stored entries of a user's matrix, and values of all samples of a track. */
  entries: 2 ** 27,
  /** Columns of a track file, and its samples times its chromosomes. */
  columns: 5000,
  tracks: 2e5,
  /** What one worker may need for a generated problem. */
  workerBytes: PROBLEM_BYTES,
  trials: 1e5,
  totalTrials: 1e7,
  iterations: 1e6,
  rangeLength: 1e4,
  candidates: 200,
  /** The aliases of a config. The next two are for its keys, and its values once aliases are expanded. */
  yamlAliases: 5000,
  configKeys: 20_000,
  configValues: 2e5,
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

/** What the main thread keeps of a planned cell. */
const CELL_BYTES = 2000;
/** What it keeps of a finished trial. */
const TRIAL_BYTES = 1000;

/** Counted before they are built, since Node aborts when its heap is full. */
export function requireRoomFor({ cells = 0, trials = 0 }: { cells?: number; trials?: number }): void {
  const needed = cells * CELL_BYTES + trials * TRIAL_BYTES;
  const heap = getHeapStatistics().heap_size_limit;
  if (needed <= 0.8 * heap) return;
  const what = trials > 0 ? `${trials.toLocaleString("en-US")} trials` : `${cells.toLocaleString("en-US")} cells`;
  throw new InputError(
    `${what} need more than Node's heap of ${Math.round(heap / 2 ** 20)} MiB; use a coarser grid or fewer trials, or set NODE_OPTIONS=--max-old-space-size=${Math.ceil(needed / 0.7 / 2 ** 20)}`,
  );
}
