// What Octave's own `save` writes: text with "# name:" and "# type:" lines, or with -binary a list of tagged variables.

import { InputError } from "../../errors.ts";
import { indices } from "../../numerics/random.ts";
import { clamp } from "../../numerics/vector.ts";
import { parseNumber } from "../text/index.ts";
import type { Entries, Variable } from "./entries.ts";
import { asMatrix, binaryNumbers, checkedSparse, denseFrom, requireMatrix, withParts } from "./entries.ts";

export const isOctaveText = (text: string): boolean => /^# name: \S+\n# type: /m.test(text.slice(0, 1000));
export const isOctaveBinary = (bytes: Buffer): boolean => /^Octave-1-[LB]/.test(bytes.toString("latin1", 0, 10));

function readText(type: string, sizes: number[], body: string, byColumns: boolean): Entries {
  const [rows, cols] = requireMatrix(sizes);
  const words = body.match(/[^\s(),]+/g) ?? [];
  const numbers = Float64Array.from(words, (word) => {
    const value = parseNumber(word, ".");
    if (value === undefined) throw new InputError(`"${word.slice(0, 40)}" is not a number`);
    return value;
  });
  const parts = type.includes("complex") ? 2 : 1;
  const listed = /sparse|diagonal/.test(type);
  const width = parts + (type.includes("sparse") ? 2 : 0);
  const count = listed ? Math.floor(numbers.length / width) : rows * cols;
  if (numbers.length !== width * count)
    throw new InputError(`a ${rows} x ${cols} ${type} cannot have ${numbers.length} numbers; is the file cut short?`);
  const field = (at: number, less = 0): Float64Array =>
    new Float64Array(count).map((_, k) => numbers[width * k + at] - less);
  const [rowOf, columnOf] = type.includes("sparse")
    ? [field(0, 1), field(1, 1)]
    : [0, 1].map(() => Float64Array.from(indices(listed ? count : 0)));
  const values = Array.from({ length: parts }, (_, part) => field(width - parts + part));
  return withParts(values, (part) =>
    listed ? checkedSparse(rows, cols, rowOf, columnOf, part) : denseFrom(rows, cols, byColumns, (k) => part[k]),
  );
}

export function octaveTextVariables(text: string): Variable[] {
  /** The structs and cells that are still open, each with the number of members that it has left. */
  const open: { name: string; left: number }[] = [];
  return text
    .split(/^# name: /m)
    .slice(1)
    .map((block) => {
      const header = (key: string): string | undefined =>
        new RegExp(`^# ${key}: (.*)$`, "m").exec(block.slice(0, 400))?.[1];
      const type = header("type")?.replace(/^global /, "") ?? "";
      while (open.at(-1)?.left === 0) open.pop();
      const parent = open.at(-1);
      if (parent) parent.left--;
      const name = `${parent ? `${parent.name}.` : ""}${block.slice(0, block.indexOf("\n")).trim()}`;
      let body = block.slice(block.indexOf("\n")).replace(/^#.*$/gm, "").trimStart();
      let sizes = [Number(header("rows") ?? 1), Number(header("columns") ?? 1)];
      const byColumns = header("ndims") !== undefined;
      if (byColumns) {
        const [line] = body.split("\n", 1);
        [sizes, body] = [asMatrix(line.trim().split(/\s+/).map(Number)), body.slice(line.length)];
      }
      if (type.endsWith("struct")) open.push({ name, left: Number(header("length")) });
      if (type === "cell") open.push({ name, left: sizes.reduce((a, b) => a * b) });
      const numeric = /(matrix|scalar|^bool)$/.test(type) && !/permutation|null/.test(type) && !name.includes("<");
      return { name, sizes, numeric, read: () => readText(type, sizes, body, byColumns) };
    });
}

const STORED_AS = ["u1", "u2", "u4", "i1", "i2", "i4", "f4", "f8"];

export function octaveBinaryVariables(bytes: Buffer): Variable[] {
  const little = bytes[9] === "L".charCodeAt(0);
  let at = 11;
  const take = (length: number): Buffer => {
    if (!(length >= 0 && at + length <= bytes.length)) throw new InputError("it is damaged or cut short");
    at += length;
    return bytes.subarray(at - length, at);
  };
  const integer = (): number => (little ? take(4).readInt32LE() : take(4).readInt32BE());
  const word = (): string => take(integer()).toString("latin1");

  const variables: Variable[] = [];
  while (at < bytes.length) {
    const [name, _comment, _flags, type] = [word(), word(), take(2), word()];
    const [, complex, shape] = /^(?:float )?(complex )?(matrix|scalar)$/.exec(type) ?? [];
    // Nothing says how long a variable is, so one of another type cannot be stepped over.
    if (!shape && !type.endsWith("string"))
      throw new InputError(`its variable ${name} is a ${type}, which is read from save -v7 but not from save -binary`);
    const sizes = shape === "scalar" ? [1, 1] : Array.from({ length: clamp(-integer(), 0, 32) }, integer);
    const parts = complex ? [0, 1] : [0];
    const count = parts.length * sizes.reduce((a, b) => a * b, 1);
    const stored = shape ? STORED_AS[take(1)[0]] : "u1";
    const entry = binaryNumbers(take(count * Number(stored?.slice(1))), stored, little, count);
    const read = (): Entries =>
      withParts(parts, (part) =>
        denseFrom(...requireMatrix(asMatrix(sizes)), true, (k) => entry(parts.length * k + part)),
      );
    variables.push({ name, sizes: asMatrix(sizes), numeric: shape !== undefined, read });
  }
  return variables;
}
