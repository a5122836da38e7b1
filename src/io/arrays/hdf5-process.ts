// Reads the HDF5 file on standard input, in a process of its own: the library loads only asynchronously, and aborts on some
// damage. With no arguments it lists the file's objects, and otherwise it gives the numbers of the datasets named.
import { readFileSync, writeFileSync } from "node:fs";
import { serialize } from "node:v8";
import h5wasm, { Dataset, File, Group } from "h5wasm";

export interface Listed {
  path: string;
  /** A group has none. */
  shape?: number[];
  numeric: boolean;
  /** The attributes that say how MATLAB or Octave stored it, and the text of a short string. */
  marks: Record<string, unknown>;
}

const [INTEGER, FLOAT, STRING, COMPOUND, ENUMERATED] = [0, 1, 3, 6, 8];
const DEEPEST = 8;

function list(group: Group, depth: number): Listed[] {
  return group.keys().flatMap((key): Listed[] => {
    const found = group.get(key);
    if (!(found instanceof Group || found instanceof Dataset) || key.startsWith("#")) return [];
    const wanted = Object.keys(found.attrs).filter((name) =>
      /^(MATLAB_(class|sparse|empty)|OCTAVE_NEW_FORMAT)$/.test(name),
    );
    const marks = Object.fromEntries(wanted.map((name) => [name, String(found.attrs[name].value)]));
    if (found instanceof Group)
      return [{ path: found.path, numeric: false, marks }, ...(depth < DEEPEST ? list(found, depth + 1) : [])];
    const { type, compound_type: compound } = found.metadata;
    if (type === STRING && key === "type") marks.text = String(found.value);
    const complex = type === COMPOUND && /^(real,imag|r,i)$/.test(String(compound?.members.map(({ name }) => name)));
    return [
      {
        path: found.path,
        shape: found.shape ?? [],
        numeric: complex || [INTEGER, FLOAT, ENUMERATED].includes(type),
        marks,
      },
    ];
  });
}

/** The real parts, and the imaginary ones if there are any. */
function numbersOf(dataset: Dataset): Float64Array[] {
  const { value } = dataset;
  if (dataset.metadata.type !== COMPOUND)
    return [Float64Array.from(typeof value === "object" ? (value as number[]) : [value], Number)];
  const pairs = (dataset.shape?.length ? value : [value]) as number[][];
  return [0, 1].map((part) => Float64Array.from(pairs, (pair) => Number(pair[part])));
}

const { FS } = await h5wasm.ready;
FS.writeFile("input", readFileSync(0));
const file = new File("input", "r");
const [answer, ...paths] = process.argv.slice(2);
writeFileSync(
  answer,
  serialize(paths.length === 0 ? list(file, 0) : paths.map((path) => numbersOf(file.get(path) as Dataset))),
);
