// The inputs that were loaded ahead, for the readers to find. `inputs.ts` loads them.

import type { DenseEntries } from "../operators/dense.ts";

export interface LoadedInput {
  /** All that came through standard input or a pipe. */
  bytes?: Buffer;
  /** The pixels of a PNG or a TIFF. */
  picture?: DenseEntries;
}

let current = new Map<string, LoadedInput>();

export const loadedInput = (path: string): LoadedInput | undefined => current.get(path);

/** Runs `read`, which must be synchronous, with these inputs at hand. */
export function whileLoaded<T>(inputs: Map<string, LoadedInput>, read: () => T): T {
  current = inputs;
  try {
    return read();
  } finally {
    current = new Map();
  }
}
