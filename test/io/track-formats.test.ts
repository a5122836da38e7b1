// Tracks that are not a plain table of positions: wig, workbooks, dates, and signals in rows.
import { createRequire } from "node:module";
import { formatPosition } from "../../src/io/table/index.ts";
import { readTracks } from "../../src/io/tracks/index.ts";
import { write } from "../support/files.ts";

const XLSX = createRequire(import.meta.url)("@e965/xlsx");

function read(contents, options = {}) {
  const notes = [];
  const tracks = readTracks(write("track", contents), options, (note) => notes.push(note)).map((track) => ({
    name: track.title ?? track.sample,
    chrom: track.chrom,
    positions: Array.from(track.positions, (position) => formatPosition(position, track.clock)),
    ends: [...track.ends],
    values: [...track.values],
  }));
  return { tracks, notes: notes.join("\n") };
}

const VALUES = [0.25, -1.5, 0.125, 2.75];

describe("wig", () => {
  test("of both kinds, with a sample for each track line", () => {
    const text = `browser position chr1\ntrack type=wiggle_0 name="Tumour 1"\nvariableStep chrom=chr2 span=5\n10 0.5\n30\t-1\n
track name=normal\n# a comment\nfixedStep chrom=chr2 start=11 step=1e+02\n0.25\nNA\n3\n`;
    expect(read(text).tracks).toEqual([
      { name: "Tumour 1", chrom: "chr2", positions: [10, 30], ends: [14, 34], values: [0.5, -1] },
      { name: "normal", chrom: "chr2", positions: [11, 211], ends: [11, 211], values: [0.25, 3] },
    ]);
    expect(read("track name=T1\nfixedStep chrom=1 start=1\n5\n7\n").tracks).toMatchObject([
      { name: "T1", positions: [1, 2] },
    ]);
  });

  test.each([
    ["fixedStep start=1\n1\n", /line 1: it lacks chrom=/],
    ["fixedStep chrom=1\n1\n", /line 1: it lacks start=/],
    ["fixedStep chrom=1 start=1 step=0\n1\n", /line 1: step=0 is not a positive/],
    ["fixedStep chrom=1 start=1\n1\n2 3\n", /line 3: "2 3" should be one value/],
    ["fixedStep chrom=1 start=1\n1\n2\nx\n", /line 4, column "value": "x" is not a number/],
    ["variableStep chrom=1\n5\n", /line 2: "5" should be a position and a value/],
    ["7\nvariableStep chrom=1\n5 1\n", /line 1: a value comes before/],
  ])("refuses %j", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe("a workbook", () => {
  function workbook(sheets, origin = "A1") {
    const book = XLSX.utils.book_new();
    for (const [name, rows] of Object.entries(sheets))
      XLSX.utils.book_append_sheet(book, XLSX.utils.sheet_add_aoa({}, rows, { origin }), name);
    return XLSX.write(book, { type: "buffer", bookType: "xlsx" });
  }
  const rows = (values) => [["chrom", "pos", "log2"], ...values.map((value, i) => [7, 1000 * (i + 1), value])];

  test("gives every digit, wherever its table stands", () => {
    const shown = [{ t: "n", v: 1 / 3, z: "0.0" }, { t: "e", v: 7 }, "-1.5", null, 1e-9];
    expect(read(workbook({ About: [["Run 3"]], Data: [["My title"], [], ...rows(shown)] }, "C4")).tracks).toMatchObject(
      [{ chrom: "7", positions: [1000, 3000, 5000], values: [1 / 3, -1.5, 1e-9] }],
    );
  });

  test("with two tables needs to be told which", () => {
    const both = workbook({ A: rows(VALUES), B: rows([9, 8.5]) });
    expect(() => read(both)).toThrow("several sheets hold data: A, B; give --sheet");
    for (const sheet of ["B", "2"]) expect(read(both, { sheet }).tracks[0].values).toEqual([9, 8.5]);
    expect(() => read(both, { sheet: "C" })).toThrow(/no sheet "C"/);
  });

  test.each([
    ["d/m/yy", 45362, 1, ["2024-03-11", "2024-03-12"]],
    ["yyyy-mm-dd hh:mm", 45362.25, 0.25, ["2024-03-11T06:00:00", "2024-03-11T12:00:00"]],
    ["hh:mm", 0.25, 1 / 24, ["06:00:00", "07:00:00"]],
  ])("has dates as numbers in the format %s", (z, first, step, positions) => {
    const dated = [["when", "flow"], ...VALUES.map((value, i) => [{ t: "n", v: first + i * step, z }, value])];
    expect(read(workbook({ Sheet1: dated })).tracks[0].positions.slice(0, 2)).toEqual(positions);
  });

  test("names the row of a slip, and is refused when cut short", () => {
    expect(() => read(workbook({ A: rows([1, 2, "oops", 3.5]) }))).toThrow(/line 4, column "log2": "oops"/);
    expect(() => read(workbook({ A: rows(VALUES) }).subarray(0, 900))).toThrow(/damaged or cut short/);
  });
});

describe("dates and times", () => {
  const dated = (cells, options) =>
    read(`when;flow\n${cells.map((cell, i) => `${cell};${VALUES[i]}\n`).join("")}`, { decimal: "point", ...options });
  const MARCH = ["2024-03-11", "2024-03-12", "2024-03-13"];

  test.each([
    [["2024/3/11", "2024/3/12", "2024/3/13"], MARCH],
    [["11.03.2024", "12.03.2024", "13.03.2024"], MARCH],
    [["3/11/24", "3/12/24", "3/13/24"], MARCH],
    [["11 Mar 2024", "12-Mar-24", "March 13, 2024"], MARCH],
    [
      ["2023-12", "2024-01", "Feb 2024"],
      ["2023-12-01", "2024-01-01", "2024-02-01"],
    ],
    [
      ["2024-03-11", "2024-03-11 11:30 PM", "2024-03-12T00:00:00.250"],
      ["2024-03-11T00:00:00", "2024-03-11T23:30:00", "2024-03-12T00:00:00.250"],
    ],
    [
      ["2024-10-27T02:30+02:00", "2024-10-27T02:00+01:00", "2024-10-27T01:30Z"],
      ["2024-10-27T00:30:00Z", "2024-10-27T01:00:00Z", "2024-10-27T01:30:00Z"],
    ],
    [
      ["23:00", "23:59:30", "0:30"],
      ["23:00:00", "23:59:30", "24:30:00"],
    ],
  ])("%j, in either order", (cells, positions) => {
    expect(dated(cells).tracks).toMatchObject([{ positions, values: VALUES.slice(0, 3) }]);
    expect(dated(cells.toReversed()).tracks).toMatchObject([{ positions, values: VALUES.slice(0, 3).reverse() }]);
  });

  test("that could be read either way get the even reading, and are refused if both are even", () => {
    const cells = ["11/01/2023", "12/01/2023", "01/01/2024", "02/01/2024"];
    expect(dated(cells)).toMatchObject({
      tracks: [{ positions: ["2023-11-01", "2023-12-01", "2024-01-01", "2024-02-01"] }],
      notes: expect.stringMatching(/took the dates as month, day, year/),
    });
    expect(dated(cells, { dateOrder: "dmy" })).toMatchObject({
      tracks: [{ positions: expect.arrayContaining(["2023-01-11"]) }],
    });
    expect(() => dated(["01/01/2024", "02/01/2024", "03/01/2024"])).toThrow(/line 3: "02.01.2024" .* --date-order/);
  });

  test("may stand in two columns, beside a row number", () => {
    expect(
      read(",day,clock,flow\n1,2024-03-11,23:00,0.5\n2,2024-03-12,01:00,-1\n3,2024-03-12,02:00,0\n").tracks,
    ).toMatchObject([
      { positions: ["2024-03-11T23:00:00", "2024-03-12T01:00:00", "2024-03-12T02:00:00"], values: [0.5, -1, 0] },
    ]);
  });

  test("are no positions beside genomic ones", () => {
    expect(read("chrom,pos,scanned,log2\n1,5,2024-03-11,0.5\n1,9,2024-03-12,-1\n").tracks).toMatchObject([
      { positions: [5, 9] },
    ]);
  });

  test("in seconds may run backwards too", () => {
    expect(read("time (s),flow\n1.5,0.25\n1.0,-1.5\n0.5,2\n").tracks).toMatchObject([
      { positions: [0.5, 1, 1.5], values: [2, -1.5, 0.25] },
    ]);
  });

  test("show that a first row with a slip in it is no header", () => {
    expect(() => read("date,flow\n2024-03-11,about 5\n2024-03-12,0.5\n2024-03-13,-1\n2024-03-14,2\n")).toThrow(
      /line 2, column "flow"/,
    );
  });

  test("that do not exist are refused", () => {
    const days = Array.from({ length: 9 }, (_, k) => `2023-02-2${k + 1},${k % 2}.5\n`).join("");
    expect(() => read(`date,flow\n${days}`)).toThrow(/line 10: "2023-02-29" is not a date/);
  });
});

describe("signals in rows", () => {
  const signal = (k, n) => Array.from({ length: n }, (_, i) => Math.round(100 * Math.sin(k + i * i)) / 128);
  const rows = (count, n) => Array.from({ length: count }, (_, k) => signal(k, n).join("\t")).join("\n");

  test("keep their names, and a row of positions", () => {
    const places = signal(0, 12).map((_, i) => 100 * (i + 1));
    expect(read(`pos,${places}\nleft,${signal(1, 12)}\nright,${signal(2, 12)}\n`).tracks).toMatchObject([
      { name: "left", positions: places, values: signal(1, 12) },
      { name: "right", positions: places, values: signal(2, 12) },
    ]);
  });

  test("are a question when the table is nearly square", () => {
    expect(() => read(rows(12, 30))).toThrow(/12 rows and 30 columns; give --transpose .* --no-transpose/);
    expect(read(rows(12, 30), { transpose: true }).tracks.map(({ values }) => values.join())).toEqual(
      rows(12, 30).replaceAll("\t", ",").split("\n"),
    );
    expect(read(rows(3, 30), { transpose: false }).tracks[0].values).toHaveLength(3);
  });
});

test.each(["Total,,12.5", "Grand total:,99,12.5", ",Sum,12.5"])("a last row of %j is skipped", (last) => {
  expect(read(`chrom,pos,log2\n7,1,0.5\n7,2,-1\n7,3,0.25\n${last}\n`)).toMatchObject({
    tracks: [{ values: [0.5, -1, 0.25] }],
    notes: expect.stringMatching(/skipped 1 row of totals/),
  });
});

test("so is one whose label is not in the first column", () => {
  expect(read("log2,chrom,pos\n0.5,chr7,1\n-1,chr7,2\n-0.5,Total,3\n").tracks).toMatchObject([{ values: [0.5, -1] }]);
});
