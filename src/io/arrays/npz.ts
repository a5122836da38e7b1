// NumPy's .npz: a zip archive of .npy files. SciPy stores a sparse matrix as one, with a member for each of its arrays.

import { createRequire } from "node:module";
import { InputError, messageOf } from "../../errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import type { Entries, Variable } from "./entries.ts";
import { checkedSparse, ownersOf, withParts } from "./entries.ts";
import { npyHeader, readNpy } from "./npy.ts";

export const isZip = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "PK\x03\x04";

function unzip(bytes: Buffer): Map<string, Buffer> {
  const { unzipSync } = createRequire(import.meta.url)("fflate") as typeof import("fflate");
  let total = 0;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    total += originalSize;
    requireWithin(total, LIMITS.binaryBytes, "its decompressed size in bytes");
    return name.endsWith(".npy");
  };
  try {
    const members = Object.entries(unzipSync(bytes, { filter }));
    return new Map(
      members.map(([name, data]) => [name.slice(0, -4), Buffer.from(data.buffer, data.byteOffset, data.length)]),
    );
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`the zip archive is damaged or cut short (${messageOf(error)})`);
  }
}

function scipySparse(members: Map<string, Buffer>, formatMember: Buffer): Variable {
  const array = (name: string): Entries => {
    const member = members.get(name);
    if (!member) throw new InputError(`its sparse matrix lacks "${name}"`);
    return readNpy(member);
  };
  const format = formatMember.toString("latin1").replaceAll("\0", "").slice(-3);
  const [rows, cols] = array("shape").values;
  const read = (): Entries => {
    if (!["csr", "csc", "coo"].includes(format))
      throw new InputError(`it is a sparse matrix of format ${format}; save it as H.tocsr()`);
    const { values, imaginary } = array("data");
    const [inner, outer] =
      format === "coo"
        ? [array("row").values, array("col").values]
        : [array("indices").values, ownersOf(array("indptr").values, values.length)];
    const [rowOf, columnOf] = format === "csr" ? [outer, inner] : [inner, outer];
    return withParts([values, imaginary?.values], (part) => checkedSparse(rows, cols, rowOf, columnOf, part));
  };
  return { name: "matrix", sizes: [rows, cols], numeric: true, read };
}

export function npzVariables(bytes: Buffer): Variable[] {
  const members = unzip(bytes);
  if (members.size === 0)
    throw new InputError("it is a zip archive with no NumPy arrays, such as .xlsx; save the table as CSV");
  const format = members.get("format");
  if (format && members.has("shape") && members.has("data")) return [scipySparse(members, format)];
  return [...members].map(([name, member]) => {
    const { sizes, numeric } = npyHeader(member);
    return { name, sizes, numeric, read: () => readNpy(member) };
  });
}
