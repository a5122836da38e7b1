import { readFileSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { readBytes } from "../../src/io/bytes.ts";
import { findTable } from "../../src/io/table/index.ts";
import { decodeText } from "../../src/io/text/index.ts";
import { readTracks } from "../../src/io/tracks/read.ts";
import { DATA, describeRealData, write } from "../support/files.ts";
import { passesOrIsRefused } from "../support/fuzz.ts";
import { largestGap } from "../support/problems.ts";

function open(path, options = {}) {
  const notes = [];
  const tracks = readTracks(path, options, (note) => notes.push(note));
  return {
    notes: notes.join("\n"),
    tracks: tracks.map(({ sample, chrom, positions, values }) => ({
      sample,
      chrom,
      positions: [...positions],
      values: [...values],
    })),
  };
}
const read = (contents, options) => open(write("track.txt", contents), options);

const VALUES = [0.25, -1.5, 0.125, 2.75];
const POSITIONS = [1000, 25000, 3000000, 3500000];
const CLEAN = `chrom,pos,log2\n${VALUES.map((value, i) => `7,${POSITIONS[i]},${value}\n`).join("")}`;
const each = (change) => CLEAN.trim().split("\n").map(change).join("\n");
const semicolons = CLEAN.replaceAll(",", ";").replaceAll(".", ",");

test.each(
  Object.entries({
    clean: CLEAN,
    "UTF-8 with a mark": `\ufeff${CLEAN}`,
    "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
    "UTF-16, big-endian": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
    "UTF-16 with no mark": Buffer.from(CLEAN, "utf16le"),
    "UTF-16 with no mark, big-endian": Buffer.from(CLEAN, "utf16le").swap16(),
    gzip: gzipSync(CLEAN),
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    tabs: CLEAN.replaceAll(",", "\t"),
    pipes: CLEAN.replaceAll(",", "|"),
    "runs of spaces": CLEAN.replaceAll(",", "   "),
    "spaces after commas": CLEAN.replaceAll(",", ", "),
    "decimal commas": semicolons,
    "decimal commas among spaces": semicolons.replaceAll(";", " "),
    "quoted decimal commas": each((line) =>
      line
        .split(",")
        .map((cell) => `"${cell.replace(".", ",")}"`)
        .join(","),
    ),
    "thousands separators": semicolons.replace("3000000", "3.000.000").replace("25000", "25.000"),
    "a typographic minus": CLEAN.replace("-", "\u2212"),
    "titles and comments": `Tumour 12, run 3\n# exported today\n\n${CLEAN}`,
    "a padded title": `sep=,\nMy title,,\n,,\n${CLEAN}`,
    "empty rows": CLEAN.replaceAll("\n", "\n,,\n\n"),
    "trailing delimiters": each((line) => `${line},`),
    "upper case": CLEAN.toUpperCase(),
    "a commented header": `#${CLEAN}`,
    "no header": CLEAN.slice(CLEAN.indexOf("\n") + 1),
    "unknown names": CLEAN.replace("chrom,pos,log2", "Chromosom,Ort,Wert"),
    "an index column": each((line, i) => `${i ? i - 1 : ""},${line}`),
    "a repeated header": CLEAN.replace("7,3000000", "chrom,pos,log2\n7,3000000"),
    "unsorted rows": each((_line, i, lines) => lines[i && 5 - i]),
    "7 written as 7.0": CLEAN.replaceAll("\n7,", "\n7.0,"),
    "7 and chr7 together": CLEAN.replace("7,25000", "chr7,25000"),
  }),
)("%s reads as the clean file does", (_name, contents) => {
  expect(read(contents).tracks).toEqual([
    { sample: expect.any(String), chrom: "7", positions: POSITIONS, values: VALUES },
  ]);
});

test.each([
  VALUES.join("\n"),
  VALUES.join(","),
  VALUES.join(" "),
  `x\n${VALUES.join("\n").replaceAll(".", ",")}`,
  `x\n${VALUES.join("\n")}`,
  VALUES.map((value, i) => `${i + 1}\t${value}`).join("\n"),
])("bare numbers get their row as position: %j", (contents) => {
  expect(read(contents).tracks).toMatchObject([{ positions: [1, 2, 3, 4], values: VALUES }]);
});

test("missing values are skipped and counted", () => {
  const { tracks, notes } = read("pos,v\n1,NA\n2,0.5\n3,\n4,NaN\n5,-Inf\n6,-1\n6,2\n,3\n");
  expect(tracks).toMatchObject([{ positions: [2, 6, 6], values: [0.5, -1, 2] }]);
  expect(notes).toMatch(/skipped 1 value with no chromosome or position\nskipped 4 missing values/);
  expect(read("NA\n0.5\n-1\n").tracks).toMatchObject([{ positions: [2, 3] }]);
});

test("samples side by side or stacked, and chromosomes in natural order", () => {
  const chroms = ["X", "10", "2", "MT", "Y", "1"];
  const wide = `chr,pos,A,B\n${chroms.map((chrom) => `${chrom},5,0.5,-1\n`).join("")}`;
  const long = `sample,chr,pos,log2\n${chroms.map((chrom) => `A,${chrom},5,0.5\nB,${chrom},5,-1\n`).join("")}`;
  expect(read(long).tracks).toEqual(read(wide).tracks);
  expect(read(wide, { column: ["b"] }).tracks.map(({ chrom }) => chrom)).toEqual(["1", "2", "10", "X", "Y", "MT"]);
  expect(read(wide, { chrom: ["chrx"], column: ["3"] }).tracks).toEqual([
    { sample: "A", chrom: "X", positions: [5], values: [0.5] },
  ]);
});

test("code pages", () => {
  const bytes = Buffer.from("pos,M\xfcller \x80\n1,0.5\n2,-1\n", "latin1");
  expect(read(bytes)).toMatchObject({ tracks: [{ sample: "Müller €" }], notes: expect.stringMatching(/--encoding/) });
  expect(read(Buffer.from("pos,\xe6\n1,0.5\n2,-1\n", "latin1"), { encoding: "windows-1251" }).tracks[0].sample).toBe(
    "ж",
  );
});

test.each([
  ["1,5\n2,7\n3,4\n", /line 1: "1,5" could be one number or two; give --decimal comma or --delimiter comma/],
  ["pos;v\n1;1,250\n2;2,500\n", /"1,250" could hold .* --decimal/],
  [CLEAN.replace("0.125", "oops"), /track.txt: line 4, column "log2": "oops" is not a number/],
  [CLEAN.replace("0.25", "0.2.5"), /line 2, column "log2"/],
  [CLEAN.replace("0.125", "0x10"), /line 4/],
  [CLEAN.replace("-1.5", "-1,5"), /line 3 has 4 cells/],
  [CLEAN.replace(",2.75", ""), /line 5 has 2 cells/],
  [CLEAN.replace("0.125", '"0.125'), /line 4/],
  [Array.from({ length: 20 }, (_, i) => i + 1).join("\n"), /only rises.*--column 1/],
  ["chrom,pos\n1,10\n1,20\n", /no column looks like a signal/],
  ["", /holds no data/],
  ["pos;v\n468;0.5\n2.241;-1.25\n", /"2.241" seems to use the decimal mark/],
  ["PK\x03\x04....", /zip archive/],
  [gzipSync(CLEAN).subarray(0, 30), /damaged or cut short/],
])("refuses %j", (contents, message) => {
  expect(() => read(contents)).toThrow(message);
});

test("a flag settles each ambiguity, and a wrong name gets a suggestion", () => {
  expect(read("1,5\n2,7\n3,4\n", { decimal: "comma" }).tracks[0].values).toEqual([1.5, 2.7, 3.4]);
  expect(read("1,5\n2,7\n3,4\n", { delimiter: "comma" }).tracks[0].values).toEqual([5, 7, 4]);
  expect(() => read(CLEAN, { column: ["log3"] })).toThrow(/did you mean "log2"/);
  expect(() => read(CLEAN, { chrom: ["8"] })).toThrow(/valid choices: 7/);
});

test("size limits hold before and after decompression", () => {
  const huge = write("huge.csv", "");
  truncateSync(huge, 600e6);
  expect(() => open(huge)).toThrow(/600,000,000 is over the limit/);
  expect(() => readBytes(write("bomb.gz", gzipSync(Buffer.alloc(1e6))), 1e5)).toThrow(/decompressed size/);
});

test("any text gives tracks or a clear error", async () => {
  const piece = fc.constantFrom(
    ...'0123456789,,;\t\n\n\n .-e"#',
    "NA",
    "chrom",
    "pos",
    "chr1",
    "X",
    "\r\n",
    "[Data]",
    "sample",
    "\ufeff",
  );
  const edited = fc
    .tuple(fc.nat(CLEAN.length), fc.nat(4), piece)
    .map(([from, count, text]) => CLEAN.slice(0, from) + text + CLEAN.slice(from + count));
  const jumbled = fc.array(piece, { maxLength: 60, size: "max" }).map((pieces) => pieces.join(""));
  await passesOrIsRefused([fc.oneof(jumbled, edited, fc.uint8Array())], 3000, (contents) => {
    const isSound = ({ values, positions }) => values.length > 0 && [...values, ...positions].every(Number.isFinite);
    expect(new Set(read(contents).tracks.map(isSound))).toEqual(new Set([true]));
  });
});

describeRealData("files as tools write them", () => {
  test.each([
    ["gbm_g24460_genome.csv", ["log2ratio"], 23, 26856, 1, -0.02305],
    [
      "gbm_snp100k_chr7_noisefree.csv",
      [10, 47, 53, 84].map((id) => `primary_GBM_${id}`),
      4,
      4 * 7069,
      250149,
      0.010036,
    ],
    ["coriell.csv", ["GM05296", "GM13330"], 46, 2 * 2271 - 159 - 194, 468, 0.008824],
    ["snp_tumour_chr1.csv", ["log2ratio"], 1, 73346, 554484, -0.091],
    ["well_log.txt", ["value"], 1, 4050, 1, 133530.6],
    ["formats/cnvkit.cnr", ["log2"], 3, 2015, 414160, -0.14994],
    ["formats/penncnv_signal.txt", ["99HI0700A"], 3, 3486, 38411, 0.1173475],
    ["formats/igv.cn", ["MCF7_Hind", "Ref103_H", "SKBR3_Hind", "ZR75-30_Hind"], 8, 4 * 1983, 488509, 2.752],
    ["formats/depth.bedgraph", ["value"], 1, 3569, 0, 98],
    ["formats/ucsc_header.bedgraph", ["value"], 1, 9, 49302000, -1],
    ["formats/geo_soft_sample.txt", ["VALUE"], 1, 17, 3, 0.008824],
    ["formats/r_write_csv.csv", ["Coriell.05296", "Coriell.13330"], 46, 2 * 2271 - 159 - 194, 468, 0.008824],
  ])("%s", (file, samples, count, probes, position, value) => {
    const { tracks } = open(`${DATA}/${file}`);
    expect([...new Set(tracks.map(({ sample }) => sample))]).toEqual(samples);
    expect([
      tracks.length,
      tracks.flatMap(({ values }) => values).length,
      tracks[0].positions[0],
      tracks[0].values[0],
    ]).toEqual([count, probes, position, value]);
  });

  test.each(["r_write_csv_vector.csv", "r_write_csv2.csv", "r_write_table.txt", "octave_save_ascii.txt"])(
    "%s holds GBM29",
    (file) => {
      const expected = readFileSync(`${DATA}/gbm29_chr7.csv`, "utf8")
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => Number(line.split(",")[2]));
      const { tracks } = open(`${DATA}/formats/${file}`);
      expect(tracks).toHaveLength(1);
      expect(largestGap(tracks[0].values, expected)).toBeLessThan(1e-8);
    },
  );

  test.each([
    "formats/cnvkit.cns",
    "formats/igv_tcga_gbm.seg",
    "gbm_snp100k_chr7_segments.csv",
    "coriell.cbs.csv",
    "snp_illumina_offspring.calls.csv",
  ])("%s is known for segments", (file) => {
    expect(() => open(`${DATA}/${file}`)).toThrow(/segments, not probes/);
  });

  test("an Illumina report needs its positions", () => {
    const [report, positions] = [".txt", ".snp_info.csv"].map((end) => `${DATA}/formats/illumina_finalreport${end}`);
    expect(() => open(report)).toThrow(/not in genome order; give --positions/);
    expect(() => open(positions)).toThrow(/no column looks like a signal/);
    const [{ chrom, positions: places, values }] = open(report, { positions }).tracks;
    expect([chrom, values.length, values[places.indexOf(45380778)]]).toEqual(["11", 3000, -0.7214]);
  });
});

describe("a short file keeps the names in its header", () => {
  const namesIn = (bytes, options) =>
    findTable(
      decodeText(bytes, () => {}, options),
      {},
      () => {},
    ).header.join();
  const table = (header) => `${header}\r\n1,2\r\n`;

  test.each(["x,µm", "Länge,°C", "время,сигнал", "時間,信号", "The temperature of the water,in °C"])("%s", (header) => {
    const utf16 = Buffer.from(table(header), "utf16le");
    for (const bytes of [
      Buffer.from(table(header)),
      Buffer.from(`\ufeff${table(header)}`),
      utf16,
      Buffer.from(utf16).swap16(),
    ])
      expect(namesIn(bytes)).toBe(header);
  });

  test("in Windows-1252, or in the code page that is given", () => {
    expect(namesIn(Buffer.from(table("\x80,\xb5m"), "latin1"))).toBe("€,µm");
    expect(namesIn(Buffer.from(table("\xe8as,\xf8ada"), "latin1"), "windows-1250")).toBe("čas,řada");
    expect(namesIn(Buffer.from(`\ufeff${table("čas,řada")}`), "windows-1250")).toBe("čas,řada");
  });

  test("with a space before a quoted name", () => {
    expect(findTable('time, "level, in m"\n1, 2\n3, "4"', {}, () => {}).header).toEqual(["time", "level, in m"]);
  });
});
