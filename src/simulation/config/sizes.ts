// Sizes that follow from other keys of a config: from its shape, or from the files that it names.

import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { isPictureFile } from "../../io/arrays/index.ts";
import type { Settings } from "../../io/config/index.ts";
import { matrices } from "../../operators/registry.ts";
import { storedMatrix } from "../../plugins/file-matrix.ts";
import { isFileSignal, storedSignal } from "../../plugins/file-signal.ts";
import type { PlanContext } from "../../runs/command.ts";
import { dataFiles } from "../../runs/config/dependencies.ts";
import type { ConfigDraft } from "../../runs/config/draft.ts";
import { takes } from "../../runs/config/schemas.ts";

interface Inferred {
  /** Why, if that is worth a note. */
  reason?: string;
  sizes: Settings;
}

const ratesAsCases = (...rates: number[]): Settings[] => rates.map((mOverN) => ({ mOverN }));

function fromPicture({ signal }: Settings): Inferred | undefined {
  if (!isFileSignal(signal) || !isPictureFile(signal.path)) return undefined;
  const { sides } = storedSignal({ ...signal, shape: true });
  const reason = `${basename(signal.path)} is ${sides.join(" x ")}`;
  const shape = sides.map((side) => side / (signal.oversample ?? 1));
  if (!shape.every(Number.isInteger))
    throw new InputError(`${reason}, which oversample: ${signal.oversample} does not divide`);
  return { reason, sizes: { shape } };
}

function fromShape({ shape, matrix }: Settings): Inferred | undefined {
  if (!Array.isArray(shape)) return undefined;
  const pixelsOf = (sides: unknown): number => (Array.isArray(sides) ? sides[0] * sides[1] : Number.NaN);
  const n = Array.isArray(shape[0]) ? shape.map(pixelsOf) : pixelsOf(shape);
  // The schema will say what is wrong with it.
  if (![n].flat().every((pixels) => Number.isInteger(pixels) && pixels > 1)) return undefined;
  const counted = matrices[String((matrix as Settings | undefined)?.type)]?.fixesRows?.(matrix as Settings);
  return { sizes: { n, signal: "phantom", cases: counted ? ratesAsCases(1) : ratesAsCases(0.1, 0.3), mOverN: 0.9 } };
}

function fromFiles(settings: Settings): Inferred | undefined {
  const { signal, shape } = settings;
  const [matrix] = dataFiles({ matrix: settings.matrix });
  const fixed = isFileSignal(signal) ? signal : undefined;
  if (matrix) {
    const { rows, cols } = storedMatrix(matrix.path).source;
    const mOverN = Number((rows / cols).toPrecision(8));
    const cases = fixed || shape ? [{ mOverN }] : [0.1, 0.3].map((kOverM) => ({ kOverM, mOverN }));
    return { reason: `${basename(matrix.path)} is ${rows} x ${cols}`, sizes: { n: cols, mOverN, cases } };
  }
  if (!fixed || shape) return undefined;
  const { x, jumps } = storedSignal(fixed);
  const sizes = { n: x.length, cases: ratesAsCases(0.1, 0.3, 0.5) };
  return { reason: `${basename(fixed.path)} has ${x.length} entries and ${jumps} jumps`, sizes };
}

/**
 * Sets the `n`, `shape`, `mOverN` and `cases` that the config's files and shape imply. These take the place of defaults, and a
 * bundled config counts as defaults, but not of what the user chose. The first to imply a key sets it.
 */
export function inferSizes(draft: ConfigDraft, { commands, note }: PlanContext): void {
  const { settings, origins, isBundled } = draft;
  const hasKey = (key: string): boolean => takes(commands[draft.command], key);
  // A bundled config of images has a signal and cases that suit any shape.
  const suitsAnyShape = isBundled && draft.original.shape && dataFiles({ matrix: settings.matrix }).length === 0;
  const settled = new Set(suitsAnyShape ? ["signal", "cases", "mOverN"] : []);
  const isOpen = (key: string): boolean => settings[key] === undefined || (isBundled && !settled.has(key));
  for (const infer of [fromPicture, fromFiles, ...(hasKey("shape") ? [fromShape] : [])]) {
    const { reason, sizes = {} } = infer(settings) ?? {};
    const open = Object.keys(sizes).filter((key) => hasKey(key) && !origins.has(key) && isOpen(key));
    for (const key of open) {
      settings[key] = sizes[key];
      settled.add(key);
    }
    if (reason && open.length > 0) note(`${reason}, which sets ${open.join(" and ")}`);
  }
}
