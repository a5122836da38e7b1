// The keys that every config may have.
import { z } from "zod";

const cell = z.union([z.string(), z.number()]);
export const expectation = z
  .strictObject({
    table: z.string().describe("such as curve or curve.csv"),
    where: z.record(z.string(), cell).default({}).describe("column values that pick the rows; all rows by default"),
    column: z.string(),
    min: z.number().optional(),
    max: z.number().optional(),
    equals: cell.optional(),
  })
  .refine(
    ({ min, max, equals }) => [min, max, equals].some((bound) => bound !== undefined),
    "needs min, max or equals",
  );

export const commonKeys = {
  $schema: z.string().optional().describe("the JSON Schema that an editor should check this file against"),
  command: z.string().optional().describe("the command that this config is for"),
  description: z.string().optional().describe("a line that says what this config is for"),
  expect: z.array(expectation).optional().describe("bounds on the result tables; a miss exits 1"),
};
