// HDF5 files: plain ones, netCDF-4, MATLAB's -v7.3 and Octave's -hdf5. The last two store a matrix by columns, so its shape is reversed.

import { basename } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { digestOf } from "../digest.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import {
  asMatrix,
  axisOf,
  checkedSparse,
  denseFrom,
  type Entries,
  ownersOf,
  requireMatrix,
  type Variable,
  withParts,
} from "./entries.ts";
import type { ListedDataset } from "./hdf5-process.ts";
import { isBareDimension, unpack } from "./netcdf.ts";
import { decodeApart } from "./subprocess.ts";

/** The signature may follow a user's block of 512 bytes, or twice that, and so on. A MAT-file has its header there. */
export function isHdf5(bytes: Buffer): boolean {
  for (let at = 0; at < bytes.length; at = Math.max(2 * at, 512))
    if (bytes.toString("latin1", at, at + 8) === "\x89HDF\r\n\x1a\n") return true;
  return bytes.toString("latin1", 0, 10) === "MATLAB 7.3";
}

const explain = (complaint: string): string =>
  /external raw data/.test(complaint)
    ? "its numbers are stored in an external file; save a plain copy"
    : "its HDF5 data is damaged or cut short";

const ask = <Value>(bytes: Buffer, paths: string[]): Value => decodeApart("hdf5-process.js", bytes, paths, explain);

/** H, y and sigma often share a file, and each listing costs a process. So the last one is kept. */
let last: { digest: string; listing: ListedDataset[] } | undefined;

function listingOf(bytes: Buffer): ListedDataset[] {
  const digest = digestOf([bytes]);
  if (last?.digest !== digest) last = { digest, listing: ask<ListedDataset[]>(bytes, []) };
  return last.listing;
}

const countOf = (object?: ListedDataset): number => (object?.shape ?? []).reduce((a, b) => a * b, 1);
const MATLAB_NUMBERS = /^(double|single|u?int\d+|logical)$/;

export function hdf5Variables(bytes: Buffer, note: Note): Variable[] {
  const objects = new Map(listingOf(bytes).map((object) => [object.path, object]));
  const numbers = (...paths: string[]): Float64Array[][] => {
    for (const path of paths) {
      const object = objects.get(path);
      if (object?.refusal) throw new InputError(`${path.slice(1)} ${object.refusal}`);
      requireWithin(countOf(object), LIMITS.entries, "the number of entries");
    }
    return ask(bytes, paths);
  };
  const dense = (name: string, object: ListedDataset, byColumns: boolean): Variable => {
    const { path, shape = [], type, marks, refusal } = object;
    const sizes = asMatrix(byColumns ? shape.toReversed() : shape);
    const read = (): Entries => {
      const scale = objects.get(object.scale ?? "");
      const scaled =
        scale?.type !== undefined && !scale.refusal && !isBareDimension(scale) && countOf(scale) === sizes[0];
      const [parts, along] = numbers(path, ...(scaled ? [scale.path] : []));
      const [rows, cols] = requireMatrix(sizes);
      unpack(parts[0], object, note);
      return {
        ...withParts(parts, (part) => denseFrom(rows, cols, byColumns, (k) => part[k])),
        ...(scaled && { axis: axisOf(basename(scale.path), unpack(along[0], scale, note)) }),
      };
    };
    const plain = MATLAB_NUMBERS.test(marks.MATLAB_class ?? "double") && !marks.MATLAB_empty;
    const kind = marks.MATLAB_class && !marks.MATLAB_empty ? `a MATLAB ${marks.MATLAB_class}` : undefined;
    const isAxis = [...objects.values()].some(({ scale }) => scale === path);
    return { name, path, sizes, numeric: plain && (type ?? refusal) !== undefined, kind, isAxis, read };
  };
  const sparse = (name: string, rows: number, [values, rowOf, starts]: string[]): Variable => {
    const cols = countOf(objects.get(starts)) - 1;
    const read = (): Entries => {
      if (!objects.has(values)) throw new InputError(`its sparse matrix ${name} is all zeros`);
      const [parts, [places], [bounds]] = numbers(values, rowOf, starts);
      return withParts(parts, (part) => checkedSparse(rows, cols, places, ownersOf(bounds, part.length), part));
    };
    return { name, sizes: [rows, cols], numeric: true, read };
  };

  /** What lies inside a function handle, an object or a sparse matrix is not a variable. */
  const isHidden = (path: string): boolean => {
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (parent === "") return false;
    const kind = objects.get(parent)?.marks.MATLAB_class ?? objects.get(`${parent}/type`)?.marks.text;
    const holds =
      kind === undefined || /struct|cell/.test(kind) || !(octave || objects.get(parent)?.marks.MATLAB_class);
    return !holds || isHidden(parent);
  };
  const octave = [...objects.values()].some(({ marks }) => marks.OCTAVE_NEW_FORMAT);
  return [...objects.values()].flatMap((object): Variable[] => {
    const { path, shape, marks } = object;
    if (isHidden(path) || isBareDimension(object)) return [];
    const name = (octave ? path.replace(/([^/]+)\/value\//g, "$1/") : path).slice(1).replaceAll("/", ".");
    const inside = (...members: string[]): string[] => members.map((member) => `${path}/${member}`);
    if (octave) {
      const [type, value] = inside("type", "value").map((member) => objects.get(member));
      const kind = String(type?.marks.text);
      if (kind.includes("sparse"))
        return [sparse(name, numbers(`${path}/value/nr`)[0][0][0], inside("value/data", "value/ridx", "value/cidx"))];
      if (!value || !type) return [];
      const numeric = /(matrix|scalar|^bool)$/.test(kind);
      return [{ ...dense(name, value, true), path, ...(!numeric && { numeric, kind: `an Octave ${kind}` }) }];
    }
    if (marks.MATLAB_sparse) return [sparse(name, Number(marks.MATLAB_sparse), inside("data", "ir", "jc"))];
    return shape ? [dense(name, object, "MATLAB_class" in marks)] : [];
  });
}
