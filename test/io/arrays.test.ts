import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import h5wasm from "h5wasm";
import { sparseOperator, Workspace } from "../../src/index.ts";
import { transposed } from "../../src/io/arrays/entries.ts";
import { readColumn, readMeasurements } from "../../src/io/arrays/measurements.ts";
import { readMatrix } from "../../src/io/arrays/read.ts";
import { ROOT, write } from "../support/files.ts";
import { passesOrIsRefused } from "../support/fuzz.ts";
import { explicit } from "../support/problems.ts";

const H = [
  [1, 0, 2, 0],
  [0, 3, 0, 4],
  [5, 0, 0, 6],
];
const Y = [1.5, -2.25, 3];
const fixture = (name) => `${ROOT}/test/fixtures/${name}`;
const quiet = () => {};
const readVector = (path, options, note, length) => readColumn(path, options, note, { length }).real;
const open = (path) => readMatrix(path, {}, quiet);

function rowsOf(matrix) {
  if ("columnStarts" in matrix) return explicit(sparseOperator(matrix, new Workspace()));
  return Array.from({ length: matrix.rows }, (_, j) =>
    Array.from(matrix.values.subarray(j * matrix.cols, (j + 1) * matrix.cols), (value) => value + 0),
  );
}

const NPY = [
  "f2",
  "f4",
  "f8",
  "f16",
  "i1",
  "i2",
  "i4",
  "i8",
  "u1",
  "u2",
  "u4",
  "u8",
  "big-endian",
  "fortran",
  "version2",
];

test.each([
  ...NPY.map((name) => `${name}.npy`),
  "v4.mat",
  "v6.mat",
  "v7.mat",
  "two.mat:A",
  "both.npz",
  "both.npz:H",
  "array.mtx",
])("%s", (name) => {
  expect(rowsOf(open(fixture(name)))).toEqual(H);
});

test.each(["sparse-v4.mat", "sparse-v7.mat", "coordinate.mtx"])("%s stays sparse, also on its side", (name) => {
  const matrix = open(fixture(name));
  expect([matrix.values.length, rowsOf(matrix)]).toEqual([6, H]);
  expect(rowsOf(transposed(matrix))).toEqual(H[0].map((_, i) => H.map((row) => row[i])));
});

test("patterns, symmetry and named variables", () => {
  for (const name of ["bool.npy", "pattern.mtx"])
    expect(rowsOf(open(fixture(name)))).toEqual(H.map((row) => row.map(Math.sign)));
  for (const name of ["symmetric.mtx", "symmetric-array.mtx"])
    expect(rowsOf(open(fixture(name)))).toEqual([
      [1, 2, 0],
      [2, 0, 3],
      [0, 3, 4],
    ]);
  expect(rowsOf(open(fixture("skew.mtx")))).toEqual([
    [0, 2, 0],
    [-2, 0, 3],
    [0, -3, 0],
  ]);
  expect(rowsOf(open(fixture("two.mat:B")))[2]).toEqual([10, 0, 0, 12]);
});

test("complex entries come as two parts", () => {
  const text = write("complex.txt", H.map((row) => row.map((value) => `${value}+1i`)).join("\n"));
  for (const matrix of [fixture("complex.npy"), fixture("complex.mat"), text].map(open))
    expect([rowsOf(matrix), rowsOf(matrix.imaginary)]).toEqual([H, H.map((row) => row.map(() => 1))]);
});

test("a MAT v7.3 file is known by its contents, and stores by columns", async () => {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File("made", "w");
  const data = Float64Array.from(H[0].flatMap((_, i) => H.map((row) => row[i])));
  file
    .create_group("run")
    .create_dataset({ name: "A", data, shape: [4, 3] })
    .create_attribute("MATLAB_class", "double");
  file.close();
  const bytes = Buffer.concat([Buffer.from("MATLAB 7.0 MAT-file".padEnd(512)), FS.readFile("made")]);
  expect(rowsOf(open(`${write("v73.mat", bytes)}:run.A`))).toEqual(H);
  expect(() => open(write("short.mat", bytes.subarray(0, 900)))).toThrow(/short.mat: .*damaged or cut short/);
});

const lines = (separator, label = () => []) => H.map((row, j) => [...label(j), ...row].join(separator)).join("\n");

test.each([
  lines(","),
  lines("  "),
  lines(";"),
  `a,b,c,d\n${lines(",")}`,
  `"","V1","V2","V3","V4"\n${lines(",", (j) => [`"${j + 1}"`])}`,
  `,0,1,2,3\n${lines(",", (j) => [j])}`,
  `# made today\n${lines("\t")}\n\n`,
  gzipSync(lines(",")),
])("text %j", (contents) => {
  expect(rowsOf(open(write("H.txt", contents)))).toEqual(H);
});

test("vectors, as a row or a column of any format", () => {
  const texts = [Y.join("\n"), Y.join(","), `y\n${Y.join("\n")}`, '"","x"\n"1",1.5\n"2",-2.25\n"3",3'].map(
    (contents, k) => write(`y${k}`, contents),
  );
  for (const path of [...texts, ...["y.npy", "y-half.npy", "v4.mat", "v7.mat", "v6.mat:y"].map(fixture)])
    expect([...readVector(path, {}, quiet, 3)]).toEqual(Y);
  expect(() => readVector(fixture("f8.npy"), {}, quiet, 3)).toThrow(/one row or one column .* not 3 x 4/);
});

test.each([
  "time,y\n0.5,1.5\n1,-2.25\n1.5,3",
  "time,y\n0.5,1.5\nNA,-2.25\n1.5,3",
  "time,y\n-,-\n0.5,1.5\n1,-2.25\n1.5,3",
  "y,remark\n1.5,fine\n-2.25,redone\n3,fine",
  "y,spare,z\n1.5,,NA\n-2.25,,NA\n3,,NA",
])("the one signal of %j", (contents) => {
  expect(readMeasurements(write("signals.csv", contents), {}, quiet, 3)).toMatchObject([
    { name: "y", real: Float64Array.from(Y) },
  ]);
});

test.each([
  ["cube.npy", /2 x 2 x 2/],
  ["two.mat", /A \(3 x 4\), B \(3 x 4\); name the variable/],
  ["two.mat:C", /no variable "C".*A, B/],
  ["v7.mat:settings", /not a numeric matrix/],
  ["absent.npy", /absent.npy: no such file/],
])("refuses %s", (name, message) => {
  expect(() => open(fixture(name))).toThrow(message);
});

const MARKET = "%%MatrixMarket matrix coordinate real general\n";

test.each([
  ["MATLAB 7.3 MAT-file".padEnd(600), /damaged or cut short/],
  ["1,2.5\n3,NA\n", /line 2, column 2: "NA"/],
  ["1.5,oops,2\n3,4,5\n6,7,8\n", /line 1, column 2/],
  ["about 1.25,2.75\n3.25,4.75\n5.25,6.75\n", /line 1, column 1/],
  ["y\nabout 1.25\n3.25\n5.25\n", /line 2, column 1/],
  ["1 2 3\n4 5 6\n7 8\n", /line 3 has 2 cells/],
  ["1 2\n4 5 6\n7 8 9\n", /line 1 has 2 cells/],
  [`${MARKET}2 2 2\n1 1 5\n`, /declares 2 entries, but holds 1/],
  [`${MARKET}2 2 1\n0 1 5\n`, /line 3: \(0, 1\) is outside/],
  [`${MARKET}9000000000 9000000000 1\n`, /over the limit/],
  [
    Buffer.from(readFileSync(fixture("f8.npy"), "latin1").replace("(3, 4), }        ", "(99999, 99999), }"), "latin1"),
    /cut short: 9999800001 entries/,
  ],
  [readFileSync(fixture("f8.npy")).subarray(0, 150), /cut short/],
])("refuses contents (%#)", (contents, message) => {
  expect(() => open(write("bad", contents))).toThrow(message);
});

test("any damage to a file gives an array or a clear error", async () => {
  const files = readdirSync(fixture(""))
    .filter((name) => /\.(mat|mtx|npz)$|^f8/.test(name))
    .map((name) => readFileSync(fixture(name)));
  const edits = fc.array(fc.tuple(fc.nat(999), fc.nat(255)), { maxLength: 3 });
  await passesOrIsRefused([fc.constantFrom(...files), edits, fc.nat(1500)], 3000, (original, changes, length) => {
    const bytes = Buffer.from(original.subarray(0, length));
    for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
    expect(open(write("damaged", bytes)).values.every(Number.isFinite)).toBe(true);
  });
});

describe("Octave's text", () => {
  const note = ["# name: note", "# type: string", "# elements: 1", "# length: 10", "# name: H2"];
  const head = (type, ...more) => ["# name: H", `# type: ${type} matrix`, ...more, "# rows: 3", "# columns: 4"];
  const sparse = [...head("sparse", "# nnz: 6"), "1 1 1", "3 1 5", "2 2 3", "1 3 2", "2 4 4", "3 4 6"];

  test.each([" \n", "\t\r\n"])("is no plain table if its lines end in %j", (end) => {
    expect(rowsOf(open(write("edited.txt", [...note, ...sparse].join(end))))).toEqual(H);
  });

  test.each([
    ["sparse", sparse],
    ["diagonal", [...head("diagonal"), "7", "8", "9"]],
  ])("is refused if a %s matrix lacks its last line", (_type, lines) => {
    expect(open(write("whole.txt", lines.join("\n")))).toMatchObject({ rows: 3, cols: 4 });
    expect(() => open(write("cut.txt", lines.slice(0, -1).join("\n")))).toThrow(/is the file cut short/);
  });
});
