import type { RecordVisitor } from "../text/index.ts";

/** The rows that are looked at, to tell what each column holds. */
export const SAMPLE_ROWS = 1000;

/** A user's table, less its titles, comments, totals and footer. An empty row inside it is a row of empty cells. */
export interface Table {
  /** One name for each column, if the file has a header. */
  header: string[] | undefined;
  width: number;
  /** The first rows that are not empty. */
  sample: string[][];
  /** NaN for a missing value, undefined for text. */
  number(cell: string): number | undefined;
  forEachRow(visit: RecordVisitor): void;
}

/** A table whose rows are made as they are asked for. */
export function tableOfRows(
  height: number,
  row: (k: number) => string[],
  rest: Pick<Table, "header" | "number">,
): Table {
  const sample = Array.from({ length: Math.min(height, SAMPLE_ROWS) }, (_, k) => row(k));
  const forEachRow = (visit: RecordVisitor): void => {
    for (let k = 0; k < height; k++) visit(row(k), k + 1);
  };
  return { ...rest, width: sample[0].length, sample, forEachRow };
}
