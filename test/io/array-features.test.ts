// Each feature of a format is read right, or refused by name. fixtures/features/make.py and make.m write the files.
import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { readMeasurements } from "../../src/io/arrays/index.ts";
import { ROOT, write } from "../support/files.ts";

const Y = Array.from({ length: 40 }, (_, i) => (i % 7) * 1.5 - 2);
const fixture = (name) => `${ROOT}/test/fixtures/features/${name}`;
const quiet = () => {};
const read = (source, note = quiet) => readMeasurements(fixture(source), {}, note)[0];

test.each([
  ..."plain big-endian soft gzip szip scaleoffset run-4/y 4.1/y /4.1/y a/b matlab/double"
    .split(" ")
    .map((name) => `features.h5:${name}`),
  "features.h5:a b:c",
  "features.txt:y",
  "features.txt:holder.z",
  "closure.h5",
  "appended.text",
  "appended.v7",
  "appended.binary:y",
])("%s is read right", (source) => {
  expect([...read(source).real]).toEqual(Y);
});

test("a file that is replaced is listed afresh", () => {
  const readCopy = (name, variable = "") =>
    readMeasurements(write("replaced.h5", readFileSync(fixture(name))) + variable, {}, quiet)[0];
  expect([[...readCopy("features.h5", ":plain").real], [...readCopy("closure.h5").real]]).toEqual([Y, Y]);
});

test("a dataset with a dot in its name is not taken for a path", () => {
  expect([...read("features.h5:a.b").real]).toEqual(Y.map((value) => -value));
});

test.each([
  ..."packed unwritten flagged ranged unsigned".split(" ").map((name) => `features.nc:${name}`),
  "features.txt:gaps",
])("%s is unpacked, and its last value is missing", (source) => {
  expect([...read(source).real]).toEqual(Y.with(39, Number.NaN));
});

test("netCDF's packing is noted, and its coordinate variable is no signal", () => {
  const notes = [];
  read("features.nc:packed", (note) => notes.push(note));
  expect(notes).toEqual([expect.stringMatching(/scale_factor, 0.5, and its add_offset, 10/)]);
  expect(() => read("features.nc")).toThrow(/it holds packed .*, unsigned \(40 x 1\); name/);
});

test("Octave's ranges are vectors", () => {
  expect([...read("features.txt:t").real]).toEqual(Y.map((_, i) => i / 2));
});

test.each([
  ["features.h5:lzf", /lzf is stored with the LZF filter/],
  ["features.h5:blosc", /the Blosc filter/],
  ["features.h5:virtual", /a virtual dataset, whose numbers are in other.h5/],
  ["features.h5:external", /stored in an external file/],
  ["features.h5:linked", /an external link; give its target, other.h5:\/y/],
  ["features.h5:half", /float16/],
  ["features.h5:long", /float128/],
  ["features.h5:records", /a table of records \(t, y\)/],
  ["features.h5:huge", /268,435,456 is over the limit/],
  ["features.h5:spoilt", /damaged/],
  ["features.h5:matlab/table", /but a MATLAB table/],
  ["features.nc:unused", /no variable "unused"/],
  ["features.txt:misfit", /but an Octave function handle/],
  ["features.txt:misfit.y", /no variable/],
  ["features.txt:order", /but an Octave permutation matrix/],
  ["classic.nc", /a classic netCDF file/],
  ["object.npy", /a pickle/],
  ["object.npz", /"y" is a pickle/],
  ["plain.pkl", /a Python pickle/],
  ["records.npy", /an array of records/],
  ["dates.npy", /an array of dates/],
  ["bzip2.npz", /not compressed by deflate/],
])("%s is refused by name", (source, cause) => {
  expect(() => read(source)).toThrow(cause);
});

test("PyTorch's archives and ARM's long doubles are refused by name", () => {
  const open = (name, bytes) => () => readMeasurements(write(name, bytes), {}, quiet);
  expect(open("y.pt", zipSync({ "y/data.pkl": Uint8Array.of(128, 2) }))).toThrow(/a PyTorch pickle/);
  const quad = readFileSync(`${ROOT}/test/fixtures/f16.npy`);
  // 1.0 as IEEE's binary128
  for (let at = 128; at < quad.length; at += 16) quad.fill(0, at, at + 14).writeUInt16LE(16383, at + 14);
  expect(open("quad.npy", quad)).toThrow(/long doubles are not those of x86/);
});
