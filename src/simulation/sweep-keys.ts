// The config keys that `sweep` can vary. Schemas, tables, captions, figures, compare and export all read this one list.

import { z } from "zod";
import { numberList, type Settings } from "../io/config/index.ts";
import type { Columns, ResultTable, Row } from "../io/tables.ts";
import { oversample } from "../plugins/file-signal.ts";
import { signalLength } from "./config/schema.ts";

interface SweepKey {
  /** The key's column, in each table of a sweep. */
  column: string;
  schema: z.ZodNumber;
  /** Returns one value of it in words, for a figure. */
  describe(value: number): string;
  /** Returns its value in a run that does not sweep it. By default that is the config's key of the same name. */
  valueIn?(config: Settings): number;
}

export const SWEEP_KEYS = {
  noiseVariance: {
    column: "noise_variance",
    schema: z.number().min(0).max(1e24),
    describe: (variance) => `\u0394 = ${variance > 0 && variance < 0.001 ? variance.toExponential() : variance}`,
  },
  n: { column: "n", schema: signalLength, describe: (n) => `N = ${n}` },
  oversample: {
    column: "oversample",
    schema: oversample.unwrap(),
    describe: (fineness) => (fineness === 1 ? "edges on pixels" : `scene ${fineness}x finer`),
    valueIn: ({ signal }) => (signal as { oversample?: number }).oversample ?? 1,
  },
} as const satisfies Record<string, SweepKey>;

type Key = keyof typeof SWEEP_KEYS;
type SweptColumns = { [Column in (typeof SWEEP_KEYS)[Key]["column"]]: "number?" };
export type Sweep = Partial<Record<Key, number[]>>;

export const ALL_SWEEP_KEYS = Object.entries<SweepKey>(SWEEP_KEYS).map(([key, about]) => ({
  key: key as Key,
  ...about,
}));

/** Returns the keys that this sweep varies. */
export const keysOf = (sweep: Sweep | undefined): typeof ALL_SWEEP_KEYS =>
  ALL_SWEEP_KEYS.filter(({ key }) => sweep?.[key]);

export const sweepSchema = z
  .strictObject(
    Object.fromEntries(ALL_SWEEP_KEYS.map(({ key, schema }) => [key, numberList(schema).optional()])) as Record<
      Key,
      z.ZodOptional<ReturnType<typeof numberList>>
    >,
  )
  .optional()
  .describe("repeat the experiment for each of these values, or each pair of them");

/** Returns a table with room for each swept key that it lacks. The `newer` columns follow those, since columns are only added at the end. */
export function sweptTable<const File extends string, const Own extends Columns, const Newer extends Columns>(
  file: File,
  columns: Own,
  newer: Newer,
): ResultTable<File, Own & Omit<SweptColumns, keyof Own> & Newer> {
  const lacking = ALL_SWEEP_KEYS.filter(({ column }) => !(column in columns));
  const swept = Object.fromEntries(lacking.map(({ column }) => [column, "number?"])) as Omit<SweptColumns, keyof Own>;
  return { file, columns: { ...columns, ...swept, ...newer } };
}

/** Returns the cells of a row that say which setting of the sweep it belongs to. */
export const sweptCells = (row: Row, sweep: Sweep | undefined): Row =>
  Object.fromEntries(keysOf(sweep).map(({ column }) => [column, row[column]]));

/** Returns the same in words. */
export const describeVariant = (row: Row, sweep: Sweep | undefined): string[] =>
  keysOf(sweep).map(({ column, describe }) => describe(Number(row[column])));

/** Returns the config's swept keys as they were for this row. */
export const keysIn = (row: Row, sweep: Sweep | undefined): Partial<Record<Key, number>> =>
  Object.fromEntries(keysOf(sweep).map(({ key, column }) => [key, Number(row[column])]));
