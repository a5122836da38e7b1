// NumPy's .npy format, versions 1 to 3: a magic string, a Python dictionary, then the raw entries.
import { InputError } from "../../errors.ts";
import { COMPLEX } from "../text/index.ts";
import { binaryNumbers, denseFrom, type Entries, requireShape } from "./entries.ts";

export function isNpy(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 6) === "\x93NUMPY";
}

export function readNpy(bytes: Buffer): Entries {
  const start = bytes[6] === 1 ? 10 : 12;
  const end = bytes.length < 12 ? start : start + bytes.readUIntLE(8, start - 8);
  const header = bytes.toString("latin1", start, Math.min(end, start + 4096));
  const order = /["']fortran_order["']:\s*(True|False)/.exec(header);
  const shape = /["']shape["']:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!order || !shape) throw new InputError("its .npy header is damaged");
  const [, endian, type] = /["']descr["']:\s*["']([<>|=])(\w+)["']/.exec(header) ?? [];
  if (type?.startsWith("c")) throw new InputError(COMPLEX);
  const sizes = (shape[1].match(/\d+/g) ?? []).map(Number);
  const [rows = 1, cols = 1, ...rest] = sizes.length > 2 ? sizes.filter((size) => size !== 1) : sizes;
  if (rest.length > 0)
    throw new InputError(`the array is ${sizes.join(" x ")}, which is neither a matrix nor a vector`);
  requireShape(rows, cols, rows * cols);
  return denseFrom(
    rows,
    cols,
    order[1] === "True",
    binaryNumbers(bytes.subarray(end), type, endian !== ">", rows * cols),
  );
}
