import { readColumn, readMeasurements } from "../../src/io/arrays/index.ts";
import { ROOT, write } from "../support/files.ts";

const Y = Array.from({ length: 40 }, (_, i) => (i % 7) * 1.5 - 2);
const quiet = () => {};

test("netCDF's coordinate variable is the axis", () => {
  const [{ axis }] = readMeasurements(`${ROOT}/test/fixtures/features/features.nc:packed`, {}, quiet);
  expect([axis.name, axis.places[0], axis.places[39]]).toEqual(["depth", 100, 119.5]);
});

describe("an axis is never a signal", () => {
  const table = (header, row) => write("table.csv", [...(header ? [header] : []), ...Y.map(row)].join("\n"));
  const found = (...written) => {
    const signals = readMeasurements(table(...written), {}, quiet);
    return [signals.map(({ real }) => [...real]), signals[0].axis?.name, signals[0].axis?.places[3]];
  };

  test.each([
    ["Time (s),volts", (y, i) => [i / 4, y], "Time (s)", 0.75],
    ["time,volts", (y, i) => [i, y], "time", 3],
    ["time_ms,volts", (y, i) => [5 + (i >> 1), y], "time_ms", 6],
    ["gamma,DEPTH_M", (y, i) => [y, 900 - i], "DEPTH_M", 897],
    ["Tiefe,Wert", (y, i) => [i * i + 2, y], "Tiefe", 11],
    ["", (y, i) => [10 + i / 2, y], "1", 11.5],
    ["index,t,volts", (y, i) => [i, i / 8, y], "t", 0.375],
    ["when,volts", (y, i) => [`2024-03-01T10:${10 + i}:00`, y], "when", "2024-03-01T10:13:00"],
  ])("under the header %j", (header, row, name, place) => {
    expect(found(header, row)).toEqual([[Y], name, place]);
  });

  test("but signals that rise, or that have an axis's name, stay signals", () => {
    expect(found("a,b", (_y, i) => [i * i, i * i * i])[0]).toHaveLength(2);
    expect(found("depth,x", (y) => [y, -y])[0]).toHaveLength(2);
    const [chosen] = readMeasurements(
      table("t,y", (y, i) => [i / 2, y]),
      { column: ["t"] },
      quiet,
    );
    expect(chosen.real[3]).toBe(1.5);
  });

  test("a row of dashes under the header is units, unless it could be a missing measurement", () => {
    expect(found("depth,gamma\n-,-", (y, i) => [500 + i, y])).toEqual([[Y], "depth", 503]);
    expect(found("depth,gamma\n499,-", (y, i) => [500 + i, y])[0]).toEqual([[Number.NaN, ...Y]]);
    expect(found("index,gamma\n0,", (y, i) => [i + 1, y])[0]).toEqual([[Number.NaN, ...Y]]);
    expect(found("a,b\n-,-", (y) => [y, y])[0][0]).toEqual([Number.NaN, ...Y]);
  });

  test("a clock that turns back starts another signal, unless the matrix has a row for each of the file's", () => {
    const path = table("time,y", (y, i) => [(i % 25) / 2, y]);
    const signals = (length) => readMeasurements(path, {}, quiet, length).map(({ real }) => [...real]);
    expect([signals(), signals(40)]).toEqual([[Y.slice(0, 25), Y.slice(25)], [Y]]);
  });

  test("a kernel or sigma may stand beside its axis, or be named as a column", () => {
    const path = table("t,y,taps", (y, i) => [i / 2, y, i < 3 ? i + 1 : ""]);
    expect([...readColumn(`${path}:taps`, {}, quiet).real]).toEqual([1, 2, 3]);
    expect([...readColumn(`${path}:2`, {}, quiet).real]).toEqual(Y);
    expect(() => readColumn(path, {}, quiet)).toThrow(/name a column, as FILE:taps/);
    expect([
      ...readColumn(
        table("lag,psf", (y, i) => [i - 20, y]),
        {},
        quiet,
      ).real,
    ]).toEqual(Y);
  });
});
