// The keys of a sweep. Each is a path into the config, such as matrix.condition, and has a column in every table.

import { z } from "zod";
import { groupBy } from "../../base/lists.ts";
import { numberList } from "../../io/config/index.ts";
import type { Columns, ResultTable, ResultTables, Row } from "../../io/tables.ts";

/** The values of each path. */
export type Sweep = Record<string, number[]>;

export const sweepSchema = z
  .record(z.string(), numberList(z.number()))
  .optional()
  .describe("repeat the experiment for each value of a key, such as matrix.condition or solvers.LABEL.OPTION");

export interface SweptKey {
  /** One path, or the same option of several solvers, which then move together. */
  paths: string[];
  column: string;
  values: number[];
  /** What an axis or a table calls it. */
  title: string;
  /** Returns one value of it in words. */
  describe(value: number): string;
}

const shown = (value: number): string => (value > 0 && value < 0.001 ? value.toExponential() : String(value));

/** The keys that have names of their own, by their columns. The title of any other is made from its path. */
const WORDS: Record<string, { title: string; describe?: SweptKey["describe"] }> = {
  noise_variance: { title: "noise variance", describe: (variance) => `\u0394 = ${shown(variance)}` },
  n: { title: "N" },
  oversample: {
    title: "oversampling",
    describe: (fineness) => (fineness === 1 ? "edges on pixels" : `scene ${fineness}x finer`),
  },
  snr_db: { title: "SNR (dB)", describe: (decibels) => `SNR = ${decibels} dB` },
  m_over_n: { title: "M/N" },
  k_over_m: { title: "K/M" },
  matrix_condition: { title: "condition number" },
  signal_texture: { title: "texture" },
  channel_bits: { title: "bits" },
};

/** These columns have their places in each table. Those of other keys follow all the rest. */
const PLACED = ["noise_variance", "n", "oversample"] as const;

/** What tables and figures call their own fields. A solver's option of such a name has `solver_` before its column. */
export const TAKEN_COLUMNS = RegExp(
  `^(${"solver matrix n m trials? jumps status success(es)? iterations? options seconds reached paper fit width height kind pixels candidates scores oversample run measure value against method verdict difference.* series line shift place low high median theory floor is_bound at noise_variance .*_over_[nm] .*_db .*_db_(low|high) ci_(low|high) std_error mean_iterations iterations_to_target jump_f1 seed tolerance patience timeout max_iterations".replaceAll(" ", "|")})$`,
);

const snakeCase = (text: string): string =>
  text
    .replace(/(?<=[a-z\d])[A-Z]|(?<=[A-Z])[A-Z](?=[a-z])/g, "_$&")
    .replaceAll(".", "_")
    .toLowerCase();

/** Splits the path of a solver's option. A label may hold dots. */
export function solverOptionAt(path: string): { label: string; option: string } | undefined {
  const [, label, option] = /^solvers\.(.+)\.([^.]+)$/s.exec(path) ?? [];
  return label === undefined ? undefined : { label, option };
}

function columnOf(path: string): string {
  const column = snakeCase(solverOptionAt(path)?.option ?? path);
  return solverOptionAt(path) && TAKEN_COLUMNS.test(column) ? `solver_${column}` : column;
}

/** Returns the key that has this column, where only the column is known. */
export function keyOfColumn(
  column: string,
  usualTitle = column.replaceAll("_", " "),
): Omit<SweptKey, "paths" | "values"> {
  const { title, describe } = Object.hasOwn(WORDS, column) ? WORDS[column] : { title: usualTitle, describe: undefined };
  return { column, title, describe: describe ?? ((value) => `${title} = ${shown(value)}`) };
}

/** Returns the keys that a sweep varies. */
export function keysOf(sweep: Sweep = {}): SweptKey[] {
  const keys = groupBy(Object.keys(sweep), columnOf).map((paths) => {
    const solver = solverOptionAt(paths[0]);
    const title = solver && (paths.length > 1 ? solver.option : `${solver.option} of ${solver.label}`);
    return { paths, values: sweep[paths[0]], ...keyOfColumn(columnOf(paths[0]), title) };
  });
  const rank = ({ column }: SweptKey): number => [...PLACED, column].indexOf(column);
  return keys.sort((a, b) => rank(a) - rank(b));
}

type PlacedColumns = { [Column in (typeof PLACED)[number]]: "number?" } & { matrix: "text?" };

/** Returns a table with room for what a sweep or a list of matrices adds. Columns are only added at the end, hence `newer`. */
export function sweptTable<const File extends string, const Own extends Columns, const Newer extends Columns>(
  file: File,
  columns: Own,
  newer: Newer,
): ResultTable<File, Own & Omit<PlacedColumns, keyof Own> & Newer> {
  const lacking = Object.fromEntries(
    PLACED.filter((column) => !(column in columns)).map((column) => [column, "number?"]),
  );
  const all = { ...columns, ...lacking, ...newer, matrix: columns.matrix ?? "text?" };
  return { file, columns: all as unknown as Own & Omit<PlacedColumns, keyof Own> & Newer };
}

/** Returns the tables with these columns too, where they lack them. */
export function withColumns(tables: ResultTables, columns: string[]): ResultTables {
  const widened = (table: ResultTable): ResultTable => {
    const added = columns.filter((column) => !Object.hasOwn(table.columns, column));
    return {
      ...table,
      columns: { ...table.columns, ...Object.fromEntries(added.map((one) => [one, "number or blank"])) },
    };
  };
  return Object.fromEntries(Object.entries(tables).map(([file, table]) => [file, widened(table)]));
}

/** Returns the cells of a row that say which setting of the sweep it belongs to. */
export const sweptCells = (row: Row, sweep: Sweep | undefined): Row =>
  Object.fromEntries(keysOf(sweep).map(({ column }) => [column, row[column]]));

/** Returns the keys that have a value in this row. A key of the matrix is blank for a matrix that lacks it. */
export const keysSetIn = (row: Row, sweep: Sweep | undefined): SweptKey[] =>
  keysOf(sweep).filter(({ column }) => row[column] !== "");

/** Returns a row's setting of the sweep in words. */
export const describeVariant = (row: Row, sweep: Sweep | undefined): string[] =>
  keysSetIn(row, sweep).map(({ column, describe }) => describe(Number(row[column])));
