// A sensing matrix of the user's own, from a file.
import { statSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { drawSubset, indices, randomStream } from "../base/random.ts";
import { readMatrix, splitSource } from "../io/arrays/index.ts";
import { inFile } from "../io/bytes.ts";
import { digestOf } from "../io/digest.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { defineMatrix, type MatrixDefinition } from "../operators/definition.ts";
import { type MatrixSource, toSource } from "../operators/source.ts";
import { everyRow, reweighted } from "../recover/signal/rows.ts";
import { scaledOperator, unsuitedToAmp } from "./scaled.ts";

interface StoredMatrix {
  source: MatrixSource;
  digest: string;
  entries: number;
  stamp: string;
}

const stored = new Map<string, StoredMatrix>();

/** Returns the matrix in a file, which each thread reads once, and again only if it changes. */
export function storedMatrix(path: string): StoredMatrix {
  const file = splitSource(path).path;
  const { size, mtimeMs } = inFile(file, () => statSync(file));
  const stamp = `${size} ${mtimeMs}`;
  const known = stored.get(path);
  if (known?.stamp === stamp) return known;
  const matrix = readMatrix(path, {}, () => {});
  if (matrix.imaginary) throw new InputError(`${path} is complex; stack its real and imaginary parts as rows`);
  const { rows, cols, values } = matrix;
  if (rows > cols)
    throw new InputError(
      `${path} is ${rows} x ${cols}, but a sensing matrix has no more rows than columns; is it transposed?`,
    );
  const layout = "columnStarts" in matrix ? [matrix.columnStarts, matrix.rowIndices] : [];
  const found = {
    source: toSource(matrix, sharedWorkspace()),
    digest: digestOf([`${rows}`, values, ...layout]),
    entries: values.length,
    stamp,
  };
  stored.set(path, found);
  return found;
}

const options = z.strictObject({
  path: z.string().min(1).describe("a file that recover's --matrix would take"),
  rows: z.enum(["first", "random"]).default("first").describe("which to keep, for an M/N under the matrix's own"),
});

const create: MatrixDefinition<typeof options>["create"] = ({ rows }, { path, rows: which }, random, workspace) => {
  const { source } = storedMatrix(path);
  const kept = which === "first" ? indices(rows) : drawSubset(indices(source.rows), rows, random).sort();
  const part = rows === source.rows ? source : reweighted(everyRow(source, new Float64Array(source.rows)), kept).H;
  return inFile(path, () => scaledOperator(part, workspace));
};

export const fileMatrix = defineMatrix({
  summary: "your own matrix, scaled to unit mean squared column norm",
  options,
  digest: ({ path }) => storedMatrix(path).digest,
  rowsFor({ rows, cols }, { path }) {
    const { source } = storedMatrix(path);
    const size = `${path} is ${source.rows} x ${source.cols}`;
    if (cols !== source.cols) throw new InputError(`${size}, so n must be ${source.cols}, not ${cols}`);
    if (rows > source.rows)
      throw new InputError(`${size}, so mOverN can be at most ${Number((source.rows / cols).toPrecision(4))}`);
    return rows;
  },
  bytes: (_shape, { path }) => 24 * storedMatrix(path).entries,
  warning(shape, given) {
    const workspace = sharedWorkspace();
    return workspace.scope(() => unsuitedToAmp(create(shape, given, randomStream(0), workspace), given.path));
  },
  create,
});
