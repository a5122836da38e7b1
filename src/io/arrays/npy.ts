// NumPy's .npy format, versions 1 to 3: a magic string, a Python dictionary, then the raw entries.

import { InputError } from "../../base/errors.ts";
import { asMatrix, binaryNumbers, denseFrom, type Entries, requireMatrix, withParts } from "./entries.ts";

export function isNpy(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 6) === "\x93NUMPY";
}

interface Header {
  /** At least two. */
  sizes: number[];
  byColumns: boolean;
  little: boolean;
  type: string | undefined;
  numeric: boolean;
  /** What it is, if it is not numeric. */
  kind?: string;
  end: number;
}

const KINDS: Record<string, string> = {
  O: "a pickle of Python objects, which could run code if it were loaded",
  V: "an array of records",
  M: "an array of dates",
  m: "an array of durations",
  S: "an array of text",
  U: "an array of text",
};

export function npyHeader(bytes: Buffer): Header {
  const start = bytes[6] === 1 ? 10 : 12;
  const end = bytes.length < 12 ? start : start + bytes.readUIntLE(8, start - 8);
  const header = bytes.toString("latin1", start, Math.min(end, start + 65536));
  const order = /["']fortran_order["']:\s*(True|False)/.exec(header);
  const shape = /["']shape["']:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!order || !shape) throw new InputError("its .npy header is damaged");
  const [, endian, type] = /["']descr["']:\s*["']([<>|=])(\w+)/.exec(header) ?? [];
  const sizes = asMatrix((shape[1].match(/\d+/g) ?? []).map(Number));
  return {
    sizes,
    byColumns: order[1] === "True",
    little: endian !== ">",
    type,
    numeric: /^[biufc]/.test(type ?? ""),
    kind: KINDS[type?.[0] ?? "V"],
    end,
  };
}

export function readNpy(bytes: Buffer): Entries {
  const { sizes, byColumns, little, type, kind, end } = npyHeader(bytes);
  if (kind) throw new InputError(`it is ${kind}; save a plain numeric array`);
  const [rows, cols] = requireMatrix(sizes);
  if (!type?.startsWith("c"))
    return denseFrom(rows, cols, byColumns, binaryNumbers(bytes.subarray(end), type, little, rows * cols));
  const entry = binaryNumbers(bytes.subarray(end), `f${Number(type.slice(1)) / 2}`, little, 2 * rows * cols);
  return withParts([0, 1], (part) => denseFrom(rows, cols, byColumns, (k) => entry(2 * k + part)));
}
