// Sizes that follow from other keys of a config: from its shape, or from the files that it names.

import { basename } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { isPictureFile } from "../../io/arrays/index.ts";
import type { Settings } from "../../io/config/index.ts";
import { matrices } from "../../operators/registry.ts";
import { storedMatrix } from "../../plugins/file-matrix.ts";
import { isFileSignal, storedSignal } from "../../plugins/file-signal.ts";
import { dataFiles } from "../../runs/config/dependencies.ts";

interface Implied {
  /** Why, if that is worth a note. */
  said?: string;
  own: Settings;
}

const ratesAsCases = (...rates: number[]): Settings[] => rates.map((mOverN) => ({ mOverN }));

function ofPicture({ signal }: Settings): Implied | undefined {
  if (!isFileSignal(signal) || !isPictureFile(signal.path)) return undefined;
  const { sides } = storedSignal({ ...signal, shape: true });
  const said = `${basename(signal.path)} is ${sides.join(" x ")}`;
  const shape = sides.map((side) => side / (signal.oversample ?? 1));
  if (!shape.every(Number.isInteger))
    throw new InputError(`${said}, which oversample: ${signal.oversample} does not divide`);
  return { said, own: { shape } };
}

function ofShape({ shape, matrix }: Settings): Implied | undefined {
  if (!Array.isArray(shape)) return undefined;
  const pixelsOf = (sides: unknown): number => (Array.isArray(sides) ? sides[0] * sides[1] : Number.NaN);
  const n = Array.isArray(shape[0]) ? shape.map(pixelsOf) : pixelsOf(shape);
  // The schema will say what is wrong with it.
  if (![n].flat().every((pixels) => Number.isInteger(pixels) && pixels > 1)) return undefined;
  const counted = matrices[String((matrix as Settings | undefined)?.type)]?.fixesRows?.(matrix as Settings);
  return { own: { n, signal: "phantom", cases: counted ? ratesAsCases(1) : ratesAsCases(0.1, 0.3), mOverN: 0.9 } };
}

function ofFiles(settings: Settings): Implied | undefined {
  const { signal, shape } = settings;
  const [matrix] = dataFiles({ matrix: settings.matrix });
  const fixed = isFileSignal(signal) ? signal : undefined;
  if (matrix) {
    const { rows, cols } = storedMatrix(matrix.path).source;
    const mOverN = Number((rows / cols).toPrecision(8));
    const cases = fixed || shape ? [{ mOverN }] : [0.1, 0.3].map((kOverM) => ({ kOverM, mOverN }));
    return { said: `${basename(matrix.path)} is ${rows} x ${cols}`, own: { n: cols, mOverN, cases } };
  }
  if (!fixed || shape) return undefined;
  const { x, jumps } = storedSignal(fixed);
  const own = { n: x.length, cases: ratesAsCases(0.1, 0.3, 0.5) };
  return { said: `${basename(fixed.path)} has ${x.length} entries and ${jumps} jumps`, own };
}

/** They take the place of defaults, but not of what the user chose. A `bundled` config counts as defaults. The first to imply a key sets it. */
export function implySizes(
  settings: Settings,
  takes: (key: string) => boolean,
  bundled: Settings | undefined,
  chosen: (key: string) => boolean,
  note: Note,
): void {
  // A bundled config of images has a signal and cases that suit any shape.
  const kept = new Set(
    bundled?.shape && dataFiles({ matrix: settings.matrix }).length === 0 ? ["signal", "cases", "mOverN"] : [],
  );
  for (const imply of [ofPicture, ofFiles, ofShape]) {
    const { said, own = {} } = (imply === ofShape && !takes("shape") ? undefined : imply(settings)) ?? {};
    const isOpen = (key: string): boolean => settings[key] === undefined || (bundled !== undefined && !kept.has(key));
    const open = Object.keys(own).filter((key) => takes(key) && !chosen(key) && isOpen(key));
    for (const key of open) {
      settings[key] = own[key];
      kept.add(key);
    }
    if (said && open.length > 0) note(`${said}, which sets ${open.join(" and ")}`);
  }
}
