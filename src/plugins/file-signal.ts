// A signal of the user's own, which every trial measures. Only H and the noise are drawn.

import { statSync } from "node:fs";
import { basename } from "node:path";
import { z } from "zod";
import { InputError, type Note } from "../errors.ts";
import { readColumn, splitSource } from "../io/arrays/index.ts";
import { inFile } from "../io/bytes.ts";
import { digestOf } from "../io/digest.ts";
import { differences, energy, variation } from "../numerics/vector.ts";

export const fileSignal = z.strictObject({
  type: z.literal("file"),
  path: z.string().min(1).describe("one column of numbers, as FILE, FILE:COLUMN or FILE:VARIABLE"),
});
export type FileSignal = z.output<typeof fileSignal>;

export const isFileSignal = (signal: unknown): signal is FileSignal =>
  (signal as FileSignal | undefined)?.type === "file" && typeof (signal as FileSignal).path === "string";

export interface StoredSignal {
  x: Float64Array;
  jumps: number;
  /** The root mean square of its jumps. */
  sigma0: number;
  digest: string;
}

const stored = new Map<string, StoredSignal & { stamp: string }>();

/** Each thread reads a file once, and again only if it changes. */
export function storedSignal(path: string): StoredSignal {
  const file = splitSource(path).path;
  const { size, mtimeMs } = inFile(file, () => statSync(file));
  const [stamp, known] = [`${size} ${mtimeMs}`, stored.get(path)];
  if (known?.stamp === stamp) return known;
  const { real: x } = readColumn(path, {}, () => {});
  const sizes = differences(x).filter((size) => size !== 0);
  if (sizes.length === 0) throw new InputError(`${path}: the signal is constant, so there is nothing to recover`);
  const found = {
    x,
    jumps: sizes.length,
    sigma0: Math.sqrt(energy(sizes) / sizes.length),
    digest: digestOf([x]),
    stamp,
  };
  stored.set(path, found);
  return found;
}

/** What an instance says of a signal in a file. */
export type FixedSignal = FileSignal & { sigma0: number; jumps: "exact" };

/** Warns if the target says little of this signal. */
export function fixSignal(signal: FileSignal, n: number, successNmse: number, note: Note): FixedSignal {
  const { x, jumps, sigma0 } = storedSignal(signal.path);
  const name = basename(signal.path);
  if (n !== x.length) throw new InputError(`${name} has ${x.length} entries, so n cannot be ${n}`);
  if (jumps > x.length / 2)
    note(
      `warning: ${name} changes at ${jumps} of its ${n} entries, so its noise must be recovered too; segment it first, or raise successNmse`,
    );
  if (variation(x) <= successNmse * energy(x))
    note(
      `warning: a flat line is within successNmse of ${name}, whose mean dwarfs its jumps; subtract the mean, or lower successNmse`,
    );
  return { ...signal, sigma0, jumps: "exact" };
}
