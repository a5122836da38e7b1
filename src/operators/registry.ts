import { z } from "zod";
import { InputError } from "../base/errors.ts";
import type { Random } from "../base/random.ts";
import { type ImageShape, requireShape } from "../base/shape.ts";
import { lookUp, parseOptions } from "../base/validation.ts";
import { Workspace } from "../kernels/workspace.ts";
import { bch } from "./bch.ts";
import { conditioned } from "./conditioned.ts";
import { dct } from "./dct.ts";
import type { MatrixDefinition, MatrixSize } from "./definition.ts";
import { bernoulli, gaussian } from "./iid.ts";
import { kspace } from "./images/kspace.ts";
import { radon } from "./images/radon.ts";
import type { Operator } from "./operator.ts";
import { ramped, rampOption } from "./ramp.ts";
import { sparse } from "./sparse.ts";
import { toeplitz } from "./toeplitz.ts";
import { blur, fourier, subsample } from "./unmixed.ts";
import { wht } from "./wht.ts";

const builtIn = {
  gaussian,
  bernoulli,
  conditioned,
  dct,
  wht,
  toeplitz,
  sparse,
  bch,
  blur,
  subsample,
  fourier,
  kspace,
  radon,
};
export type BuiltInMatrices = typeof builtIn;
/**
 * The built-in families of matrices, by name, each with its `summary` and the schema of its `options`.
 *
 * @example
 * ```js
 * const names = Object.keys(matrices);
 * ```
 */
export const matrices: Readonly<Record<string, MatrixDefinition>> = builtIn;

/** A family's name and its options. */
export interface MatrixSpec {
  type: string;
  [option: string]: unknown;
}

export interface MatrixPlan extends MatrixSize {
  orthogonalRows: boolean;
  unmixed: boolean;
  isLazy: boolean;
  /** Whether its options set M, whatever was asked for. */
  fixesRows: boolean;
  bytes: number;
  describeRows(): string | undefined;
  warning(): string | undefined;
  create(random: Random, workspace: Workspace): Operator;
}

/** Checks a matrix's options and size, without building it. */
export function planMatrix(spec: string | MatrixSpec, wanted: MatrixSize, known = matrices): MatrixPlan {
  const { type, ramp: fading, ...given }: MatrixSpec = typeof spec === "string" ? { type: spec } : spec;
  const { ramp } = parseOptions(z.object({ ramp: rampOption }), { ramp: fading }, type);
  const definition = lookUp(known, type, "matrix");
  const options = parseOptions(definition.options, given, type);
  const { rows, cols, image } = wanted;
  if (!Number.isInteger(rows) || !Number.isInteger(cols) || rows < 1 || (rows > cols && !definition.mayBeTall)) {
    throw new InputError(`a generated matrix needs whole numbers with 1 <= M <= N, not ${rows} x ${cols}`);
  }
  const shape = { rows: definition.rowsFor?.(wanted, options) ?? rows, cols, ...(image && { image }) };
  const { orthogonalRows = false } = definition;
  const unmixed = definition.unmixed?.(options) ?? false;
  return {
    ...shape,
    orthogonalRows: orthogonalRows && !ramp,
    unmixed: unmixed || Boolean(ramp),
    isLazy: definition.isLazy?.(shape, options) ?? false,
    fixesRows: definition.fixesRows?.(options) ?? false,
    bytes: definition.bytes(shape, options),
    describeRows: () => definition.describeRows?.(shape, options),
    warning: () => definition.warning?.(shape, options),
    create(random, workspace) {
      const H = Object.assign(definition.create(shape, options, random, workspace), { orthogonalRows, unmixed });
      return ramp ? ramped(H, ramp) : H;
    },
  };
}

/** A signal's length, or an image's sides. */
export type SignalSize = number | ImageShape;

export const columnsFor = (extent: SignalSize): Omit<MatrixSize, "rows"> =>
  typeof extent === "number" ? { cols: extent } : { cols: extent[0] * extent[1], image: extent };

/**
 * Draws a measurement matrix, with unit mean squared column norm.
 *
 * @param spec - The name of a family of `matrices`, or its `type` with options.
 * @param rows - M. A family that has only some sizes takes one near it.
 * @param cols - N, or an image's height and width.
 * @param random - The stream to draw from.
 * @param workspace - The memory to keep it in; by default a new one.
 * @returns An operator that `solve`, `recover` and `apply` take.
 * @example
 * ```js
 * const H = createMatrix({ type: "toeplitz", bandwidth: 0.75 }, 30, 64, randomStream(1));
 * ```
 */
export function createMatrix(
  spec: string | MatrixSpec,
  rows: number,
  cols: SignalSize,
  random: Random,
  workspace: Workspace = new Workspace(),
): Operator {
  const columns = Array.isArray(cols) ? columnsFor(cols) : { cols: cols as number };
  if (columns.image) requireShape(columns.image, columns.cols);
  return planMatrix(spec, { rows, ...columns }).create(random, workspace);
}
