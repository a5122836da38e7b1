// The rules of the one table reader, each beside an input that it must leave alone. All files are simulated.
import { createRequire } from "node:module";
import { alignKernel, onGrid } from "../../src/commands/recover/kernel-axis.ts";
import { randomStream, recover } from "../../src/index.ts";
import { readColumn, readMatrix, readMeasurements } from "../../src/io/arrays/index.ts";
import { readTracks, splitAtGaps } from "../../src/io/tracks/index.ts";
import { isCentred } from "../../src/recover/signal/origin.ts";
import { cli, rowsOf, succeed, write } from "../support/files.ts";

const XLSX = createRequire(import.meta.url)("@e965/xlsx");
const quiet = () => {};
const upTo = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const Y = upTo(24, (i) => Number((Math.sin(i * i + 1) / 8 + 2 + (i >= 12)).toFixed(3)));
const NAN = Number.NaN;

let files = 0;
const saved = (contents) => write(`table-${++files}`, Array.isArray(contents) ? contents.join("\n") : contents);
const tracksIn = (contents, options = {}) => readTracks(saved(contents), options, quiet);
const signalsIn = (contents, length, options = {}) =>
  readMeasurements(saved(contents), options, quiet, length).map(({ real }) => [...real]);

function workbook(sheets, bookType = "xlsx") {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  return XLSX.write(book, { type: "buffer", bookType });
}

const ROWS = [["time", "signal"], ...Y.map((y, i) => [i + 1, y])];

test.each(
  Object.entries({
    clean: ROWS,
    xlsx: workbook({ data: ROWS }),
    xls: workbook({ data: ROWS }, "xls"),
    "a sheet of settings first": workbook({
      settings: [
        ["gain", 2],
        ["rate", 50],
      ],
      data: ROWS,
    }),
    "upper case": ROWS.with(0, ["TIME", "SIGNAL"]),
    "a commented header": ROWS.with(0, "# time,signal"),
    "decimal commas": ROWS.map((row) => row.join(";").replace(".", ",")),
    "a title": ["Run 4, repeated", "", ...ROWS],
    "a row of units": ROWS.toSpliced(1, 0, "-,-"),
    "empty rows between all rows": ROWS.flatMap((row) => [row, ","]),
    "an empty row inside": ROWS.toSpliced(9, 0, ",", ""),
    "a total": [...ROWS, "", "Total,60"],
    subtotals: [...ROWS.toSpliced(13, 0, "Subtotal,24"), "Subtotal,36"],
    statistics: [...ROWS, "Min,1.9", "Max,3.1", "n,24"],
    "a sum with no label": [...ROWS, ",60"],
    "a remark": [...ROWS, "", "Source: our own logger"],
    "a column of errors": ROWS.map((row, i) => [...row, i ? 0.1 + i / 1000 : "std dev"]),
    "a column of remarks": ROWS.map((row, i) => [...row, i ? "mean" : "kind"]),
    "an index": ROWS.map((row, i) => [i ? i - 1 : "", ...row]),
  }),
)("with %s, a table is the same to segment, snp and recover", (_name, contents) => {
  expect(tracksIn(contents).map(({ positions, values }) => [[...positions], [...values]])).toEqual([
    [Y.map((_, i) => i + 1), Y],
  ]);
  expect([signalsIn(contents), signalsIn(contents, 24), signalsIn(contents, 24, { column: ["Signal"] })]).toEqual([
    [Y],
    [Y],
    [Y],
  ]);
});

test("a workbook's sheets may be H and y", () => {
  const path = saved(
    workbook({
      H: [
        [1, 0.5],
        [2, 7],
      ],
      y: [[3.5], [4]],
    }),
  );
  expect([[...readMatrix(`${path}:H`, {}, quiet).values], [...readColumn(`${path}:y`, {}, quiet).real]]).toEqual([
    [1, 0.5, 2, 7],
    [3.5, 4],
  ]);
});

describe("in a file of one column", () => {
  const gapped = Y.with(5, "").with(6, "");

  test.each([
    ["an empty line is a missing value", gapped, Y.with(5, NAN).with(6, NAN)],
    ["also where all rows have one between them", gapped.flatMap((y) => [y, ""]), Y.with(5, NAN).with(6, NAN)],
    ["empty lines at the ends are nothing", ["y", "", ...Y, "", ""], Y],
    ["a last value that is the sum of the others is a total", [...Y, Y.reduce((a, b) => a + b).toFixed(3)], Y],
    ["but not one that is merely large", [...Y, 70], [...Y, 70]],
    ["a first 0 among fractions is pandas's header", [0, ...Y], Y],
    ["but not where other numbers are spelt so", [0, ...Y, 3], [0, ...Y, 3]],
  ])("%s", (_name, lines, values) => {
    expect(signalsIn(lines)).toEqual([values]);
  });

  test("the rows of H settle both", () => {
    expect([signalsIn([0, ...Y], 25), signalsIn([0, 4, 7, 5], 3), signalsIn(Y.toSpliced(5, 0, ""), 24)]).toEqual([
      [[0, ...Y]],
      [[4, 7, 5]],
      [Y],
    ]);
  });
});

describe("a code for missing values", () => {
  const read = (name, code, values = Y) => signalsIn([name, ...values.with(4, code).with(5, code)])[0][4];

  test.each([-9999, -999.25, -99.9, 9999, 999.9, -32768, 9.96921e36, -1])("is %s", (code) => {
    expect(read("level", code)).toBe(NAN);
  });

  test("is -1 among counts, by their name", () => {
    const counts = upTo(24, (i) => (i * i) % 5);
    expect([read("reads count", -1, counts), read("level", -1, counts)]).toEqual([NAN, -1]);
  });

  test.each([
    ["a log ratio of -1", "log2", -1, Y],
    ["-1 among negative values", "level", -1, Y.with(0, -0.1)],
    ["-1 as a level with no noise", "level", -1, Y.map(Math.round)],
    ["99 near the other values", "level", 99, Y.map((y) => 30 * y)],
    ["an outlier that is no code", "level", -7341, Y],
  ])("is not %s", (_name, name, value, values) => {
    expect(read(name, value, values)).toBe(value);
  });
});

describe("a column that no role explains", () => {
  const samples = (header, row) =>
    tracksIn([header, ...Y.map((y, i) => [7, 100 * i, 100 * i + 100, ...row(y, i)])]).map(({ values }) => values[0]);

  test.each([
    ["HMMcopy", "chr,start,end,reads,gc,map,cor.gc,copy", (y, i) => [(i * 37) % 50, y / 9, y / 4, y / 2, y]],
    ["Bismark", "", (y, i) => [y, (i * 7) % 11, (i * 5) % 9]],
    ["a count beside a sample", "chr,start,end,n,S1", (y, i) => [(i * 7) % 13, y]],
  ])("is no sample in %s", (_name, header, row) => {
    expect(samples(header, row)).toEqual([Y[0]]);
  });

  test("but a sample of whole copy numbers is one", () => {
    expect(samples("chr,start,end,normal,tumour", (y) => [2, y])).toEqual([2, Y[0]]);
  });

  const matrix = (header, row) =>
    readMatrix(saved([header, ...Y.map((y, i) => row([y, -y, y / 2, y * y], i))]), {}, quiet).cols;

  test("is no part of H", () => {
    expect(matrix("angle,c1,c2,c3,c4", (row, i) => [5 * i + 1, ...row])).toBe(4);
    expect(() => matrix("", (row, i) => [5 * i + 1, ...row])).toThrow(/first column seems to label the rows/);
    expect(() => matrix("c1,c2,c3,c4,y", (row) => [...row, 1])).toThrow(/column 5, "y", is not named as the others/);
  });

  test("though a matrix may have rising columns", () => {
    expect(matrix("", (row, i) => [i + 1, i, ...row])).toBe(6);
  });
});

describe("a clock", () => {
  const rowsAt = (day, hours) => ["when,y", ...hours.map((hour, i) => `${day} ${hour}:00,${Y[i]}`)];
  const placed = (...given) => [...onGrid(readMeasurements(saved(rowsAt(...given)), {}, quiet)[0], {}, quiet).real];

  test("that is set forward or back skips and repeats nothing", () => {
    expect([placed("2024-03-31", [0, 1, 3, 4, 5]), placed("2024-10-27", [0, 1, 2, 2, 3])]).toEqual([
      Y.slice(0, 5),
      Y.slice(0, 5),
    ]);
  });

  test("that skips an hour on a weekday has a missing value", () => {
    expect(placed("2024-03-27", [0, 1, 3, 4, 5])).toEqual(Y.slice(0, 5).toSpliced(2, 0, NAN));
  });

  test("may have its date written once a day, or as a year and a day of it", () => {
    const [filled] = tracksIn(["day,clock,y", "2024-03-11,22:00,0.5", ",23:00,-1", "2024-03-12,00:00,2.5", ",01:00,0"]);
    const [counted] = tracksIn(["YEAR,DOY,y", "2023,365,0.5", "2024,1,-1", "2024,2,2.5"]);
    expect([filled.positions[3], counted.positions[0]]).toEqual([Date.UTC(2024, 2, 12, 1), Date.UTC(2023, 11, 31)]);
  });
});

describe("rows of unequal width", () => {
  const read = (width, value) => {
    let end = 0;
    return tracksIn(
      upTo(40, (i) => {
        end += width(i);
        return ["chr1", end - width(i), end, value(i)];
      }),
    )[0];
  };

  test("that were not merged weigh as their width", () => {
    const { weights } = read((i) => 1000 + 500 * (i % 3), Math.sin);
    expect([...weights.subarray(0, 4)]).toEqual([1, 1.5, 2, 1]);
  });

  test("are cut into no more bins than the file's size allows", () => {
    const { values, ends } = read(
      (i) => (i === 20 ? 1e8 : 1),
      (i) => i % 4,
    );
    expect([values.length < 1000, values.length > 100, ends.at(-1)]).toEqual([true, true, 1e8 + 39]);
  });
});

describe("on a genome", () => {
  const random = randomStream(5);
  const track = (name, value, place = (i) => 1000 * (i + 1)) =>
    tracksIn([`chr,pos,${name}`, ...upTo(600, (i) => [1, place(i), value(i).toFixed(3)])])[0];
  const genotype = (shares) =>
    Math.min(Math.abs(shares[Math.floor(shares.length * random.uniform())] + 0.02 * random.normal()), 1);

  test("a run of homozygous probes is kept, as a loss of heterozygosity", () => {
    const { positions, values } = track("S1", (i) => genotype(i >= 200 && i < 300 ? [0, 1] : [0, 0.5, 0.5, 1]));
    const lost = positions.filter((_, k) => values[k] > 0.4);
    expect([lost.length >= 100, lost[0] > 190e3, lost.at(-1) < 311e3]).toEqual([true, true, true]);
  });

  test.each([
    ["fractions of methylation that scatter to both ends", "S1", () => Math.sin((Math.PI / 2) * random.uniform()) ** 2],
    ["fractions of methylation in domains", "S1", (i) => genotype([[0.03], [0.5], [0.95]][Math.floor(i / 50) % 3])],
    ["fractions that are named so, from few reads", "methylation", () => genotype([0, 0.5, 1])],
    ["frequencies that are folded already", "BAF", () => 0.5 + genotype([0, 0.2])],
  ])("%s are left as they are", (_name, name, value) => {
    expect(track(name, value).quantity.name).toBe(name);
  });

  const exome = upTo(60, () => 3e6 * -Math.log(random.uniform())).map((_, k, gaps) =>
    Math.round(gaps.slice(0, k + 1).reduce((a, b) => a + b)),
  );

  test.each([
    ["the gaps between an exome's genes", 1, (i) => exome[Math.floor(i / 10)] + 20 * i],
    ["a centromere among them", 2, (i) => exome[Math.floor(i / 10)] + 20 * i + (i >= 250 ? 9e7 : 0)],
    ["a centromere with a few probes in it", 2, (i) => 1e4 * (i + 1) + (i >= 250 ? 9e6 : 0) + (i >= 253 ? 8e6 : 0)],
    ["a gap that is too narrow for one", 1, (i) => 1000 * (i + 1) + (i >= 250 ? 5e5 : 0)],
  ])("%s: %s parts", (_name, parts, place) => {
    expect(
      splitAtGaps(
        track("log2", () => random.normal(), place),
        undefined,
      ),
    ).toHaveLength(parts);
  });

  test("--cns refuses values that could be ratios or their logs", () => {
    const file = saved(["chr,pos,S1", ...Y.map((y, i) => [1, i + 1, y / 1.7])]);
    expect(cli(`segment ${file} --cns`).stderr).toMatch(/give --values log2, ratio/);
  });
});

describe("a kernel", () => {
  const aligned = (lines, ofY, origin) => {
    const found = alignKernel(readColumn(saved(lines), {}, quiet), ofY, origin, quiet);
    return [[...found.kernel], found.origin];
  };

  test.each([
    ["with falling lags is turned round", ["lag,w", "1,0.2", "0,0.7", "-1,0.1"], [[0.1, 0.7, 0.2], 1]],
    ["with a delay is padded", ["lag,w", "2,0.5", "3,0.3", "4,0.2"], [[0, 0, 0.5, 0.3, 0.2], 0]],
    ["that decays from time zero is causal", ["time,w", "0,0.5", "1,0.3", "2,0.2"], [[0.5, 0.3, 0.2], 0]],
    ["that is centred, on times from zero, stays so", ["time,w", "0,0.25", "1,0.5", "2,0.25"], [[0.25, 0.5, 0.25], 1]],
    ["has no origin in its index", [",w", "0,0.5", "1,0.3", "2,0.2"], [[0.5, 0.3, 0.2], undefined]],
  ])("%s", (_name, lines, expected) => {
    expect(aligned(lines)).toEqual(expected);
  });

  test("obeys a stated origin before its axis", () => {
    expect(aligned(["lag,w", "-1,0.1", "0,0.7", "1,0.2"], undefined, 2)).toEqual([[0.1, 0.7, 0.2], 2]);
  });

  test("is refused if its first 0 could be a header or a tap", () => {
    expect(() => aligned([0, 0.5, 0.3, 0.2], undefined, "causal")).toThrow(/could be a header or a tap/);
  });

  test.each([
    ["lopsided, with its peak in the middle", upTo(21, (t) => Math.exp(t < 10 ? 2 * (t - 10) : (10 - t) / 5)), true],
    ["lopsided, with its mass in the middle", [0, 0.1, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2], true],
    ["a difference", [1, 0, -1], true],
    ["a short decay", [0.5, 0.3, 0.2], false],
    ["a shifted bump", upTo(21, (t) => Math.exp(-((t - 6) ** 2) / 8)), false],
  ])("%s is centred: %s", (_name, taps, centred) => {
    expect(isCentred(Float64Array.from(taps))).toBe(centred);
  });

  test("that is not centred is refused by the library too", () => {
    expect(() => recover({ kernel: [0.5, 0.3, 0.2] }, Y)).toThrow(/not centred/);
  });

  test("blurs each of two stacked series on its own axis, and sigma follows its rows", () => {
    const rows = (name, times) => times.map((t) => [name, t, t === 5 ? 40 : Y[t], t === 5 ? 100 : 0.1]);
    const file = saved([
      "probe,time,y,sd",
      ...rows(
        "a",
        upTo(24, (t) => 23 - t),
      ),
      ...rows(
        "b",
        upTo(20, (t) => t + 2),
      ),
    ]);
    succeed(`recover --kernel ${saved([1])} --measurements ${file} --sigma ${file}:sd --no-plots --out stacked`);
    const large = rowsOf("stacked", "jumps.csv").filter(({ size }) => Math.abs(size) > 0.5);
    expect(large.map(({ signal, position }) => [signal, position])).toEqual([
      ["a y", 12],
      ["b y", 12],
    ]);
  });
});
