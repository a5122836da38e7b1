// HDF5 files: plain ones, MATLAB's -v7.3 and Octave's -hdf5. The last two store a matrix by columns, so its shape is reversed.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize } from "node:v8";
import { InputError } from "../../errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import type { Entries, Variable } from "./entries.ts";
import { asMatrix, checkedSparse, denseFrom, ownersOf, requireMatrix, withParts } from "./entries.ts";
import type { Listed } from "./hdf5-process.ts";

const READER = fileURLToPath(new URL("../../../dist/io/arrays/hdf5-process.js", import.meta.url));

/** A MAT-file has a header of its own in front. */
export const isHdf5 = (bytes: Buffer): boolean =>
  bytes.toString("latin1", 0, 10) === "MATLAB 7.3" ||
  [0, 512].some((at) => bytes.toString("latin1", at, at + 8) === "\x89HDF\r\n\x1a\n");

function ask<Answer>(bytes: Buffer, paths: string[]): Answer {
  const scratch = mkdtempSync(join(tmpdir(), "amp-fd-"));
  try {
    const answer = join(scratch, "answer");
    execFileSync(process.execPath, [READER, answer, ...paths], {
      input: bytes,
      stdio: ["pipe", "ignore", "ignore"],
      timeout: 300_000,
    });
    return deserialize(readFileSync(answer));
  } catch {
    throw new InputError("its HDF5 data is damaged or cut short, or uses a filter other than gzip");
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function hdf5Variables(bytes: Buffer): Variable[] {
  const objects = new Map(ask<Listed[]>(bytes, []).map((object) => [object.path, object]));
  const numbers = (...paths: string[]): Float64Array[][] => {
    for (const path of paths)
      requireWithin(objects.get(path)?.shape?.reduce((a, b) => a * b, 1) ?? 0, LIMITS.entries, "the number of entries");
    return ask(bytes, paths);
  };
  const dense = (name: string, { path, shape = [], numeric, marks }: Listed, byColumns: boolean): Variable => {
    const sizes = asMatrix(byColumns ? shape.toReversed() : shape);
    const read = (): Entries => {
      const [rows, cols] = requireMatrix(sizes);
      return withParts(numbers(path)[0], (part) => denseFrom(rows, cols, byColumns, (k) => part[k]));
    };
    return { name, sizes, numeric: numeric && marks.MATLAB_class !== "char" && !marks.MATLAB_empty, read };
  };
  const sparse = (name: string, rows: number, [values, rowOf, starts]: string[]): Variable => {
    const cols = (objects.get(starts)?.shape ?? []).reduce((a, b) => a * b, 1) - 1;
    const read = (): Entries => {
      const [parts, [places], [bounds]] = numbers(values, rowOf, starts);
      return withParts(parts, (part) => checkedSparse(rows, cols, places, ownersOf(bounds, part.length), part));
    };
    return { name, sizes: [rows, cols], numeric: true, read };
  };

  const octave = [...objects.values()].some(({ marks }) => marks.OCTAVE_NEW_FORMAT);
  return [...objects.values()].flatMap((object): Variable[] => {
    const { path, shape, marks } = object;
    const name = (octave ? path.replace(/([^/]+)\/value\//g, "$1/") : path).slice(1).replaceAll("/", ".");
    const inside = (...members: string[]): string[] => members.map((member) => `${path}/${member}`);
    if (octave) {
      const [type, value] = inside("type", "value").map((member) => objects.get(member));
      const kind = String(type?.marks.text);
      if (kind.includes("sparse"))
        return [sparse(name, numbers(`${path}/value/nr`)[0][0][0], inside("value/data", "value/ridx", "value/cidx"))];
      return value && /(matrix|scalar|^bool)$/.test(kind) ? [dense(name, value, true)] : [];
    }
    if (marks.MATLAB_sparse) return [sparse(name, Number(marks.MATLAB_sparse), inside("data", "ir", "jc"))];
    return shape && !objects.get(path.replace(/\/[^/]*$/, ""))?.marks.MATLAB_sparse
      ? [dense(name, object, "MATLAB_class" in marks)]
      : [];
  });
}
