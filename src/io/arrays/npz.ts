// NumPy's .npz: a zip archive of .npy files. SciPy stores a sparse matrix as one, with a member for each of its arrays.

import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../limits.ts";
import { unzip } from "../zip.ts";
import { checkedSparse, type Entries, ownersOf, type Variable, withParts } from "./entries.ts";
import { npyHeader, readNpy } from "./npy.ts";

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
  const arrays = unzip(bytes, LIMITS.binaryBytes, (name) => name.endsWith(".npy"));
  const members = new Map(arrays.map(([name, contents]) => [name.slice(0, -4), contents]));
  if (members.size === 0 && bytes.includes("data.pkl"))
    throw new InputError(
      "it is a PyTorch pickle, which could run code if it were loaded; save the array with numpy.save",
    );
  if (members.size === 0)
    throw new InputError("it is a zip archive with no NumPy arrays, such as .xlsx; save the table as CSV");
  const format = members.get("format");
  if (format && members.has("shape") && members.has("data")) return [scipySparse(members, format)];
  return [...members].map(([name, member]) => {
    const { sizes, numeric, kind } = npyHeader(member);
    return { name, sizes, numeric, kind, read: () => readNpy(member) };
  });
}
