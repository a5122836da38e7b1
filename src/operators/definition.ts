import { z } from "zod";
import type { Workspace } from "../kernels/workspace.ts";
import type { Random } from "../numerics/random.ts";
import type { Operator } from "./operator.ts";

export interface Shape {
  rows: number;
  cols: number;
}

/** A family of measurement matrices, each scaled to unit mean squared column norm. */
export interface MatrixDefinition<Schema extends z.ZodObject = z.ZodObject> {
  summary: string;
  options: Schema;
  /** For a matrix from outside the package: a digest of its code, or of its entries. */
  digest?(options: z.output<Schema>): string;
  /** Whether H H' is a multiple of the identity. */
  orthogonalRows?: boolean;
  /** The row count that stands in for the one asked for. Throws when the family has no such size. */
  rowsFor?(shape: Shape, options: z.output<Schema>): number;
  warning?(shape: Shape, options: z.output<Schema>): string | undefined;
  bytes(shape: Shape, options: z.output<Schema>): number;
  create(shape: Shape, options: z.output<Schema>, random: Random, workspace: Workspace): Operator;
}

export function defineMatrix<Schema extends z.ZodObject>(
  definition: MatrixDefinition<Schema>,
): MatrixDefinition<Schema> {
  return definition;
}

export const columnSigns = z.boolean().default(true).describe("multiply each column by a random sign");

/** The diagonal of the paper's column-sign randomisation; all ones when that is off. */
export function drawSigns(cols: number, enabled: boolean, random: Random): Int8Array {
  return new Int8Array(cols).map(() => (enabled ? random.sign() : 1));
}
