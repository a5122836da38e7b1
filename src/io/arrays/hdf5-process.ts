// Reads the HDF5 file on standard input, in a process of its own: the library loads only asynchronously, and aborts on some
// damage. With no arguments it lists the file's objects, and otherwise it gives the numbers of the datasets named.
import { readFileSync, writeFileSync } from "node:fs";
import { serialize } from "node:v8";
import h5wasm, { Dataset, ExternalLink, File, Group } from "h5wasm";
import type { Reply } from "./subprocess.ts";

export interface ListedDataset {
  path: string;
  /** A group has none. */
  shape?: number[];
  /** The type of its numbers as NumPy names it, such as i2. A dataset of anything else has none. */
  type?: string;
  /** The attributes that say how MATLAB, Octave or netCDF stored it, and the text of a short string. */
  marks: Record<string, string>;
  /** Why it cannot be read. */
  refusal?: string;
  /** The dataset that is attached as the scale of its first dimension. */
  scale?: string;
}

/** HDF5's codes for the classes of data. */
const INTEGER = 0;
const FLOAT = 1;
const STRING = 3;
const COMPOUND = 6;
const ENUMERATED = 8;
const DEEPEST = 8;
const MARKS =
  /^(MATLAB_(class|sparse|empty)|OCTAVE_NEW_FORMAT|NAME|_Netcdf4\w+|scale_factor|add_offset|_FillValue|missing_value|valid_(min|max|range)|_Unsigned)$/;

/** gzip, shuffle, checksums, szip and scale-offset are built in. The others go by the numbers of the HDF Group's registry. */
const BUILT_IN_FILTERS = [1, 2, 3, 4, 6];
const FILTERS: Record<number, string> = {
  5: "N-bit",
  307: "bzip2",
  32000: "LZF",
  32001: "Blosc",
  32004: "LZ4",
  32008: "bitshuffle",
  32013: "ZFP",
  32015: "Zstandard",
  32026: "Blosc2",
};

function refusalOf({ metadata, filters }: Dataset): string | undefined {
  const { type, size, virtual_sources: sources, compound_type: compound } = metadata;
  const filter = filters.find(({ id }) => !BUILT_IN_FILTERS.includes(id));
  if (filter)
    return `is stored with the ${FILTERS[filter.id] ?? (filter.name || `number ${filter.id}`)} filter; save it with gzip or none, as h5repack -f NONE does`;
  // Where a source is not found, the library gives zeros.
  if (sources)
    return `is a virtual dataset, whose numbers are in ${sources[0]?.file_name}; give that file, or save a plain copy`;
  const odd = (compound?.members ?? [{ type, size }]).find(
    (part) => part.type === FLOAT && part.size !== 4 && part.size !== 8,
  );
  if (odd) return `is of float${8 * odd.size}; save it as float32 or float64`;
  return type === INTEGER && ![1, 2, 4, 8].includes(size)
    ? `has integers of ${size} bytes; save it as int32 or int64`
    : undefined;
}

function describe(dataset: Dataset, marks: ListedDataset["marks"]): ListedDataset {
  const { path, shape, metadata } = dataset;
  const { type, size, signed, compound_type: compound } = metadata;
  if (type === STRING && path.endsWith("/type")) marks.text = String(dataset.value);
  const fields = compound?.members.map(({ name }) => name).join(", ");
  if (fields !== undefined && !/^(real, imag|r, i)$/.test(fields))
    return {
      path,
      shape: shape ?? [],
      marks,
      refusal: `is a table of records (${fields}); save each field as a dataset of its own`,
    };
  if (![INTEGER, FLOAT, ENUMERATED, COMPOUND].includes(type) || !shape) return { path, shape: shape ?? [], marks };
  const kind = type === COMPOUND ? "c" : type === FLOAT ? "f" : signed ? "i" : "u";
  const scale = "DIMENSION_LIST" in dataset.attrs ? dataset.get_attached_scales(0)[0] : undefined;
  return { path, shape, type: `${kind}${size}`, marks, refusal: refusalOf(dataset), scale };
}

function list(group: Group, depth: number): ListedDataset[] {
  return group.keys().flatMap((key): ListedDataset[] => {
    const found = group.get(key);
    if (found instanceof ExternalLink) {
      const refusal = `is an external link; give its target, ${found.filename}:${found.obj_path}`;
      return [{ path: `${group.path.replace(/\/$/, "")}/${key}`, shape: [], marks: {}, refusal }];
    }
    if (!(found instanceof Group || found instanceof Dataset) || key.startsWith("#")) return [];
    const { attrs } = found;
    const marks = Object.fromEntries(
      Object.keys(attrs)
        .filter((name) => MARKS.test(name))
        .map((name) => [name, String(attrs[name].value)]),
    );
    if (found instanceof Dataset) return [describe(found, marks)];
    return [{ path: found.path, marks }, ...(depth < DEEPEST ? list(found, depth + 1) : [])];
  });
}

/** The library's own memory holds only so many entries at a time. */
const ENTRIES_AT_ONCE = 2 ** 22;

/** The real parts, and the imaginary ones if there are any. */
function numbersOf(dataset: Dataset): Float64Array[] {
  const { shape, total_size: count, type } = dataset.metadata;
  const parts = (type === COMPOUND ? [0, 1] : [0]).map(() => new Float64Array(count));
  const rows = shape?.[0] ?? 1;
  const step = Math.ceil((ENTRIES_AT_ONCE * rows) / count);
  for (let row = 0; row < rows && count > 0; row += step) {
    const block = (
      shape?.length ? dataset.slice([[row, Math.min(row + step, rows)]]) : [dataset.value]
    ) as ArrayLike<unknown>;
    parts.forEach((part, p) => {
      for (let k = 0, at = (row * count) / rows; k < block.length; k++)
        part[at + k] = Number(type === COMPOUND ? (block[k] as number[])[p] : block[k]);
    });
  }
  return parts;
}

const library = await h5wasm.ready;
// Otherwise a read that fails gives whatever was in memory.
library.activate_throwing_error_handler();
const [answer, ...paths] = process.argv.slice(2);
let reply: Reply<ListedDataset[] | Float64Array[][]>;
try {
  library.FS.writeFile("input", readFileSync(0), { canOwn: true } as object);
  const file = new File("input", "r");
  reply = { value: paths.length === 0 ? list(file, 0) : paths.map((path) => numbersOf(file.get(path) as Dataset)) };
} catch (error) {
  reply = { error: String((error as Error).message) };
}
writeFileSync(answer, serialize(reply));
