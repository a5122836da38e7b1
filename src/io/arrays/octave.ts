// What Octave's own `save` writes: text with "# name:" and "# type:" lines, or with -binary a list of tagged variables.

import { InputError } from "../../base/errors.ts";
import { indices } from "../../base/random.ts";
import { clamp } from "../../base/vector.ts";
import { parseNumber } from "../text/index.ts";
import {
  asMatrix,
  binaryNumbers,
  checkedSparse,
  denseFrom,
  type Entries,
  requireMatrix,
  type Variable,
  withParts,
} from "./entries.ts";

export const isOctaveText = (text: string): boolean => /^# name: \S+\s*^# type: /m.test(text.slice(0, 1000));
export const isOctaveBinary = (bytes: Buffer): boolean => /^Octave-1-[LB]/.test(bytes.toString("latin1", 0, 10));

/** `nonzeros` is the number of entries that a sparse matrix declares. */
function readText(type: string, sizes: number[], body: string, byColumns: boolean, nonzeros?: string): Entries {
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
  const count = listed ? Number(nonzeros ?? Math.min(rows, cols)) : rows * cols;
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

/** The text of each variable, from its name on. A string may itself look like a variable, so its characters are stepped over. */
function blocksOf(text: string): string[] {
  const starts: number[] = [];
  const marks = /^# (?:name: |length: (\d+)[ \t]*\n)/gm;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const last = starts.at(-1) ?? 0;
    if (mark[1] === undefined) starts.push(mark.index);
    else if (/^.*\n# type: .*string[ \t]*\n/.test(text.slice(last, last + 400))) {
      const bytes = Buffer.from(text.slice(marks.lastIndex, marks.lastIndex + Number(mark[1])));
      marks.lastIndex += bytes.toString("utf8", 0, Number(mark[1])).length;
    }
  }
  return starts.map((start, k) => text.slice(start + "# name: ".length, starts[k + 1]));
}

export function octaveTextVariables(text: string): Variable[] {
  /** What is still open, each with the number of members that it has left. Those of a function handle are hidden. */
  const open: { name: string; left: number; hides: boolean }[] = [];
  return blocksOf(text.replaceAll("\r\n", "\n")).flatMap((block): Variable[] => {
    const header = (key: string, within = block.slice(0, 400)): string | undefined =>
      new RegExp(`^# ${key}: (.*)$`, "m").exec(within)?.[1].trim();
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
    const captures = type === "function handle" || type === "class";
    const hides = captures || (parent?.hides ?? false);
    if (type.endsWith("struct") || captures) open.push({ name, left: Number(header("length", block) ?? 0), hides });
    if (type === "cell") open.push({ name, left: sizes.reduce((a, b) => a * b), hides: true });
    if (parent?.hides) return [];
    if (/^(double_|float_)?range$/.test(type)) {
      const [base, limit, increment] = body.trim().split(/\s+/).map(Number);
      const count = Math.floor(((limit - base) / increment) * (1 + 4 * Number.EPSILON)) + 1;
      const read = (): Entries => denseFrom(1, count, false, (k) => base + k * increment);
      return [{ name, sizes: [1, count], numeric: true, read }];
    }
    const numeric = /(matrix|scalar|^bool)$/.test(type) && !/permutation|null/.test(type);
    return [
      {
        name,
        sizes,
        numeric,
        kind: `an Octave ${type}`,
        read: () => readText(type, sizes, body, byColumns, header("nnz")),
      },
    ];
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
    const name = word();
    word(); // its comment
    take(2); // its flags
    const type = word();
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
