// Signals whose number of jumps is their own, and not set by K/M: those from files, and images.

import { basename } from "node:path";
import { InputError, type Note } from "../base/errors.ts";
import { randomStream } from "../base/random.ts";
import { significant } from "../base/rounding.ts";
import type { ImageShape } from "../base/shape.ts";
import { LIMITS, requireWithin } from "../io/limits.ts";
import { type MatrixPlan, planMatrix } from "../operators/registry.ts";
import { type FileSignal, storedSignal } from "../plugins/file-signal.ts";
import type { Registry } from "../plugins/registry.ts";
import { blockMeans, edgesOf, finer } from "../signals/images/pixels.ts";
import { drawImage, type ImageSpec, isImageType } from "../signals/images/registry.ts";
import type { SignalSpec } from "../signals/registry.ts";
import type { Case, MatrixEntry } from "./config/schema.ts";
import { bareImage, type FixedSignal, type Instance } from "./instance.ts";

export type GivenSignal = SignalSpec | FileSignal | ImageSpec;

export interface SignalKeys {
  signal: GivenSignal;
  /** One, or one for each N. */
  shape?: ImageShape | ImageShape[];
}

export const hasOwnJumps = (signal: GivenSignal): signal is FileSignal | ImageSpec =>
  signal.type === "file" || isImageType(signal.type);

export const shapesIn = ({ shape = [] }: Pick<SignalKeys, "shape">): ImageShape[] =>
  (typeof shape[0] === "number" ? [shape] : shape) as ImageShape[];

/** The shape that has n pixels, if the signal is an image. */
function shapeFor(config: SignalKeys, n: number): ImageShape | undefined {
  const { signal } = config;
  const { oversample } = signal as FileSignal;
  const shape = shapesIn(config).find(([height, width]) => height * width === n);
  if (config.shape && !shape) throw new InputError(`shape takes the place of n, and no shape has ${n} pixels`);
  if (shape && !hasOwnJumps(signal))
    throw new InputError(`signal: ${signal.type} has one dimension; with a shape, give phantom, cells or a file`);
  if (!shape && (isImageType(signal.type) || oversample))
    throw new InputError(
      `${oversample ? "oversample" : signal.type} is for images; give shape in place of n, as phantom.yaml does`,
    );
  requireWithin(n * (oversample ?? 1) ** 2, LIMITS.scenePixels, "oversample: the pixels of the finer scene");
  return shape;
}

/** Checks a file's signal against the config's size, and says if it is not piecewise constant. */
function fixFile(signal: FileSignal & { shape?: ImageShape }, n: number, note: Note) {
  const { shape, oversample = 1 } = signal;
  const stored = storedSignal(signal);
  const name = basename(signal.path);
  if (!shape && n !== stored.x.length)
    throw new InputError(`${name} has ${stored.x.length} entries, so n cannot be ${n}`);
  if (shape && finer(shape, oversample).join() !== stored.sides.join())
    throw new InputError(
      `${name} is ${stored.sides.join(" x ")}, so shape cannot be [${shape.join(", ")}] with oversample: ${oversample}`,
    );
  const x = blockMeans(stored.x, stored.sides, oversample);
  const { jumps } = edgesOf(x, shape ?? stored.sides);
  if (jumps > n / 2)
    note(
      shape
        ? `${name} is not piecewise constant, so few solvers will reach successNmse; compare their final errors, or raise it`
        : `warning: ${name} changes at ${jumps} of its ${n} entries, so its noise must be recovered too; segment it first, or raise successNmse`,
    );
  return { signal: { ...signal, sigma0: stored.sigma0, jumps: "exact" } satisfies FixedSignal, jumps };
}

/**
 * What instances of length n say of the signal, and its K if that is its own. An image's K counts the neighbours that differ.
 * For a drawn one it is that of a typical draw with edges on pixels, so that a finer scene meets the same matrices.
 */
export function signalAt(config: SignalKeys, n: number, note: Note): { signal: Instance["signal"]; jumps?: number } {
  const { signal: given } = config;
  const shape = shapeFor(config, n);
  if (!hasOwnJumps(given)) return { signal: given };
  const signal = { ...given, ...(shape && { shape }) };
  if (signal.type === "file") return fixFile(signal, n, note);
  const sides = shape as ImageShape;
  const { x } = drawImage(sides, randomStream(0), { ...bareImage(signal), oversample: 1 });
  return { signal: { ...signal, shape: sides, sigma0: 1, jumps: "exact" }, jumps: edgesOf(x, sides).jumps };
}

export const shapeOf = (signal: Instance["signal"]): ImageShape | undefined =>
  "shape" in signal ? signal.shape : undefined;

/** Gives each case its K/M, which it must state unless the signal has its own K; and its M/N, if the matrix sets that. */
export function completeCases(
  { cases, matrix: { label: _label, ...matrix } }: { cases: Partial<Case>[]; matrix: MatrixEntry },
  n: number,
  { signal, jumps }: ReturnType<typeof signalAt>,
  { matrices }: Registry,
): Case[] {
  const image = shapeOf(signal);
  const planAt = (rate: number): MatrixPlan | undefined =>
    image && planMatrix(matrix, { rows: Math.max(1, Math.round(rate * n)), cols: n, image }, matrices);
  return cases.map(({ kOverM, mOverN: asked = 1, ...rest }, k) => {
    if (jumps === undefined && kOverM !== undefined) return { ...rest, mOverN: asked, kOverM };
    if (jumps === undefined)
      throw new InputError(`cases[${k}].kOverM: is required, unless the signal is from a file or an image`);
    if (kOverM !== undefined)
      throw new InputError(
        `cases[${k}].kOverM: ${image ? "an image" : "a signal from a file"} has its own K; give only mOverN`,
      );
    const plan = planAt(asked);
    if (plan?.fixesRows && cases.length > 1)
      throw new InputError(`cases: the matrix's ${plan.describeRows()} set M, so there can be only one case`);
    const mOverN = plan?.fixesRows ? significant(plan.rows / n, 4) : asked;
    return { ...rest, mOverN, kOverM: significant(jumps / (plan?.rows ?? Math.max(1, Math.round(asked * n))), 4) };
  });
}
