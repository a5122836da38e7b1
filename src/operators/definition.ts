import { z } from "zod";
import { InputError } from "../base/errors.ts";
import type { Random } from "../base/random.ts";
import type { SeriesStyle } from "../base/series-style.ts";
import type { ImageShape } from "../base/shape.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Operator } from "./operator.ts";
import type { Spectrum } from "./spectrum.ts";

export interface Shape {
  rows: number;
  cols: number;
}

export interface MatrixSize extends Shape {
  /** The sides of x, if it is an image. */
  image?: ImageShape;
}

export function imageOf({ image }: MatrixSize, matrix: string): ImageShape {
  if (!image) throw new InputError(`${matrix} measures an image; give shape in place of n`);
  return image;
}

/** A family of measurement matrices, each scaled to unit mean squared column norm. */
export interface MatrixDefinition<Schema extends z.ZodObject = z.ZodObject> {
  summary: string;
  options: Schema;
  /** Returns a digest of its code, or of its entries. Only a matrix from outside the package has one. */
  digest?(options: z.output<Schema>): string;
  /** How figures draw it, where matrices are compared. By default it gets a spare style. */
  style?: SeriesStyle;
  /** Whether a product costs M N. Otherwise it is taken to cost N log N. */
  isDense?: boolean;
  /** Whether, at this size, it is drawn only as it is multiplied. `bytes` then leaves out what its products take. */
  isLazy?(shape: Shape, options: z.output<Schema>): boolean;
  /** Whether H H' is a multiple of the identity. */
  orthogonalRows?: boolean;
  /** Whether it lacks the randomness that spreads each entry of x over all of y, on which message passing rests. */
  unmixed?(options: z.output<Schema>): boolean;
  /** Returns its spectrum, if its right singular vectors act as random ones do, which state evolution needs. */
  spectrum?(mOverN: number, options: z.output<Schema>): Spectrum | undefined;
  /** Whether it may have more rows than columns. */
  mayBeTall?: boolean;
  /** Whether these options set M, whatever is asked for. */
  fixesRows?(options: z.output<Schema>): boolean;
  /** What its rows come to, such as "9 lines". */
  describeRows?(shape: MatrixSize, options: z.output<Schema>): string | undefined;
  /** The row count that stands in for the one asked for. Throws when the family has no such size. */
  rowsFor?(shape: MatrixSize, options: z.output<Schema>): number;
  warning?(shape: MatrixSize, options: z.output<Schema>): string | undefined;
  bytes(shape: MatrixSize, options: z.output<Schema>): number;
  create(shape: MatrixSize, options: z.output<Schema>, random: Random, workspace: Workspace): Operator;
}

export function defineMatrix<Schema extends z.ZodObject>(
  definition: MatrixDefinition<Schema>,
): MatrixDefinition<Schema> {
  return definition;
}

export const columnSigns = z.boolean().default(true).describe("multiply each column by a random sign");

export const lacksSigns = (options: { columnSigns: boolean }): boolean => !options.columnSigns;

/** The diagonal of the paper's column-sign randomisation; all ones when that is off. */
export function drawSigns(cols: number, enabled: boolean, random: Random): Int8Array {
  return new Int8Array(cols).map(() => (enabled ? random.sign() : 1));
}
