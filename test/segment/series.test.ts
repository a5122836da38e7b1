// Series stay apart, and columns are known by their contents. All files here are simulated.
import { cpSync, existsSync } from "node:fs";
import { createRequire } from "node:module";
import { readTracks } from "../../src/io/tracks/read.ts";
import { at, cli, ROOT, rowsOf, scratch, succeed, text, write } from "../support/files.ts";

cpSync(`${ROOT}/test/fixtures/tracks`, scratch, { recursive: true });

const upTo = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const noise = (i) => Number((0.1 * Math.sin(i * i + 1)).toFixed(3));

let files = 0;
function read(lines, options = {}, name = `table-${++files}.txt`) {
  const notes = [];
  const tracks = readTracks(write(name, lines.flat(2).join("\n")), options, (note) => notes.push(note));
  return {
    tracks,
    series: tracks.map(({ sample, chrom, values }) => `${sample} ${chrom} ${values.length}`),
    warnings: notes.filter((note) => note.startsWith("warning")).join(),
  };
}
const stacked = (names, row, length = 30) => names.map((name, k) => upTo(length, (i) => row(name, i, k)));

function segment(line) {
  const out = `run-${++files}`;
  const { stderr } = succeed(`segment ${line} --no-plots --out ${out}`);
  const rows = rowsOf(out, "segments.seg");
  return {
    out,
    stderr,
    found: rows.map((row) => `${row.ID} ${row.chrom} ${row["loc.start"]} ${Math.round(row["seg.mean"]) + 0}`),
  };
}

test.each([
  ["two_tracks.bedgraph", ["tumour chr4 1 0", "tumour chr4 30001 1", "normal chr4 1 0"]],
  ["stacked_cells.csv", ["A 1 1 2", "A 1 15000001 3", "B 1 1 2", "B 1 30000001 1"]],
  ["time_position.csv", upTo(5, (k) => `position 1 ${(40 * k) / 1000} ${8 * k}`)],
  ["worm.regions.bed", ["worm.regions I 1 30", "worm.regions I 25001 60", "worm.regions II 1 30"]],
  ["two_digit_years.csv", ["flow 1 1950-06-15 0", "flow 1 1980-06-15 1"]],
  ["mixed.wig", ["mixed chr1 1 0", "mixed chr1 3001 1"]],
  ["elapsed.xlsx", ["elapsed 1 00:00:00 0", "elapsed 1 60:00:00 1"]],
])("the segments of %s", (file, expected) => {
  const { found, stderr } = segment(file);
  expect(found).toEqual(expected);
  expect(stderr).not.toMatch(/warning/);
});

describe("stacked series are split", () => {
  test.each([
    ["by a column of any name", "which,time,volts", (name, i) => `${name},${i / 10},${noise(i)}`, ["a 1 30", "b 1 30"]],
    ["by a numbered cell", "cell,frame,light", (_, i, k) => `${k + 7},${i},${noise(i)}`, ["7 1 30", "8 1 30"]],
    ["on dates", "gauge,date,flow", (name, i) => `${name},2024-01-${i + 1},${noise(i)}`, ["a 1 30", "b 1 30"]],
    ["with no positions", "trace,volts", (name, i) => `${name},${noise(i)}`, ["a 1 30", "b 1 30"]],
    [
      "as scaffolds",
      "piece,start,end,log2",
      (name, i, k) => `${name},${(90 + k) * i + k},${(90 + k) * i + 50},${noise(i)}`,
      ["log2 a 30", "log2 b 30"],
    ],
    [
      "in BED, whatever its names",
      "",
      (name, i, k) => `${name}\t${1e4 * k + 90 * i}\t${1e4 * k + 90 * i + 50}\t${noise(i)}`,
      ["value a 30", "value b 30"],
    ],
    [
      "where position is what moves",
      "bead,time,position",
      (name, i) => `${name},${i},${noise(i)}`,
      ["a 1 30", "b 1 30"],
    ],
  ])("%s", (_name, header, row, series) => {
    expect(read([header, stacked(["a", "b"], row)])).toMatchObject({ series, warnings: "" });
  });

  test("when they take turns", () => {
    expect(read(["t,probe,volts", upTo(60, (i) => `${i >> 1},${"ab"[i & 1]},${noise(i)}`)]).series).toEqual([
      "a 1 30",
      "b 1 30",
    ]);
  });

  test("when the second begins far down the file", () => {
    const rows = stacked(["a", "b"], (name, i) => `${name},1,${i + 1},${noise(i)}`, 1500);
    expect(read(["who,chr,pos,log2", rows]).series).toEqual(["a 1 1500", "b 1 1500"]);
  });

  test("by track lines, named or not", () => {
    const bins = upTo(9, (i) => `chr2\t${10 * i}\t${10 * i + 10}\t${noise(i)}`);
    const { series } = read([bins, 'track description="x" name="b c"', bins, "track type=bedGraph", bins]);
    expect(series).toEqual(["track 1 chr2 9", "b c chr2 9", "track 3 chr2 9"]);
  });
});

describe("series that have no labels", () => {
  test.each([
    ["are split where positions repeat", (i) => i + 1, 0, ["series 1 1 30", "series 2 1 30"]],
    [
      "are split where they start over at another level",
      (i, k) => 10 * i + k + 1,
      1,
      ["series 1 1 30", "series 2 1 30"],
    ],
    ["are more probes of one sample where they start over at its level", (i, k) => 10 * i + k + 1, 0, ["log2 1 60"]],
  ])("%s", (_name, place, shift, series) => {
    const rows = stacked(["a", "b"], (_, i, k) => `1,${place(i, k)},${shift * k + noise(i + 30 * k)}`);
    expect(read(["chr,pos,log2", rows])).toMatchObject({ series, warnings: "" });
  });

  test.each([
    [1, ["series 1 1 30", "series 2 1 30"]],
    [0, ["volts 1 60"]],
  ])("and that take turns are split only if they differ: by %s", (shift, series) => {
    expect(read(["t,volts", upTo(60, (i) => `${i >> 1},${shift * (i & 1) + noise(i)}`)]).series).toEqual(series);
  });

  test("and two kinds of probe on one chromosome stay one series", () => {
    const rows = stacked(["SNP", "CN"], (kind, i, k) => `${kind},1,${10 * i + k + 1},${noise(i)}`);
    expect(read(["kind,chr,pos,log2", rows]).series).toEqual(["log2 1 60"]);
  });

  test.each([
    ["shuffled rows", (i) => (i * 37) % 61],
    ["halves that are swapped", (i) => (i + 30) % 60],
    ["a few repeats", (i) => i - Number(i % 10 === 1)],
  ])("but not %s, whatever labels they have", (_name, place) => {
    const rows = upTo(60, (i) => `${i < 30 ? "p" : "q"},${place(i) + 1},${noise(i)}`);
    expect(read(["arm,pos,log2", rows])).toMatchObject({ series: ["log2 1 60"], warnings: "" });
  });
});

test.each([
  ["time,position", (i) => `${i},${i + noise(i)}`, ["position"]],
  ["time,position,force", (i) => `${i},${noise(i)},${noise(i + 1)}`, ["position", "force"]],
  ["date,bp", (i) => `2024-03-${i + 1},${120 + (i % 3)}`, ["bp"]],
  ["time,ch", (i) => `${i},${noise(i)}`, ["ch"]],
  ["time,position,height", (i) => `${i},${5 * i},${noise(i)}`, ["height"]],
  ["index,position,log2", (i) => `${i},${(i * 7) % 31},${noise(i)}`, ["log2"]],
])("of %s, the signals are known by their contents", (header, row, signals) => {
  expect(read([header, upTo(30, row)]).series).toEqual(signals.map((name) => `${name} 1 30`));
});

test.each([
  ["yeast", "chrI chrII chrIV chrV chrIX chrX chrXI chrXVI chrM"],
  ["the worm", "I II III IV V X MtDNA"],
  ["the fly", "2L 2R 3L 3R 4 X Y"],
  ["a bird", "1 1A 2 10 Z W MT"],
  ["RefSeq", "NC_000001.11 NC_000002.12 NC_000023.11"],
  ["an assembly", "scaffold_2 scaffold_10"],
  ["people", "1 2 10 X Y M GL000192.1"],
])("the chromosomes of %s are known without a header, and put in order", (_name, listed) => {
  const names = listed.split(" ");
  const { tracks } = read(
    stacked(names.toReversed(), (name, i, k) => `${name}\t${1e4 * k + 100 * i + 1}\t${noise(i)}`, 12),
  );
  expect(tracks.map(({ chrom, values }) => [chrom, values.length])).toEqual(names.map((name) => [name, 12]));
});

describe("times", () => {
  const years = (first, count) => {
    const { positions } = read([
      "date,flow",
      upTo(count, (i) => `15/06/${String((first + i) % 100).padStart(2, "0")},${noise(i)}`),
    ]).tracks[0];
    return [positions[0], positions.at(-1)].map((time) => new Date(time).getUTCFullYear());
  };

  test("years of two digits lie together, and end by 2049", () => {
    expect([years(30, 90), years(55, 10), years(95, 20), years(10, 12)]).toEqual([
      [1930, 2019],
      [1955, 1964],
      [1995, 2014],
      [2010, 2021],
    ]);
  });

  test.each([
    ["hours past a thousand", (i) => `${100 * i}:00:00`],
    ["days and hours", (i) => `${Math.floor((100 * i) / 24)} days ${(100 * i) % 24}:00:00`],
  ])("may be elapsed, as %s", (_name, time) => {
    expect([...read(["elapsed,volts", upTo(20, (i) => `${time(i)},${noise(i)}`)]).tracks[0].positions]).toEqual(
      upTo(20, (i) => 3.6e8 * i),
    );
  });

  test.each([
    ["[mm]:ss", false, 1.5, 1.296e8],
    ["h:mm", false, 1.5, 1.296e8],
    ["yyyy-mm-dd", false, 45292, Date.UTC(2024, 0, 1)],
    ["d mmm yy h:mm", true, 43830.5, Date.UTC(2024, 0, 1, 12)],
    ['0.0 "days"', false, 1.5, 1.5],
    ["[Red]0.0", false, 1.5, 1.5],
  ])("a workbook's cells of the format %s", (z, date1904, first, position) => {
    const xlsx = createRequire(import.meta.url)("@e965/xlsx");
    const book = xlsx.utils.book_new(
      xlsx.utils.aoa_to_sheet([["time", "volts"], ...upTo(20, (i) => [{ t: "n", v: first + i, z }, noise(i)])]),
    );
    write("times.xlsx", xlsx.write({ ...book, Workbook: { WBProps: { date1904 } } }, { type: "buffer" }));
    expect(readTracks(at("times.xlsx"), {}, () => {}).at(0).positions[0]).toBe(position);
  });
});

test("wig that opens with a long stretch of bedGraph is still wig", () => {
  const { tracks } = read([
    upTo(6000, (i) => `chr1\t${10 * i}\t${10 * i + 10}\t${noise(i)}`),
    "fixedStep chrom=chr1 start=60001 step=1",
    "0.5",
  ]);
  expect([tracks[0].positions[0], tracks[0].ends[0], tracks[0].positions.at(-1)]).toEqual([1, 10, 60001]);
});

test("a segment's depth is weighted, as CNVkit's is", () => {
  const [, cells] = text(segment("depth.cnr --cns").out, "depth.cns").split("\n");
  expect(Number(cells.split("\t").at(-1))).toBeCloseTo(152.1, 1);
});

test("recurring levels are listed and named", () => {
  const { out, stderr } = segment("two_state.txt");
  expect(rowsOf(out, "levels.csv").map(({ level }) => level)).toEqual([expect.closeTo(0.2, 1), expect.closeTo(0.5, 1)]);
  expect(stderr).toMatch("keeps coming back to the levels 0.");
});

describe("the figure", () => {
  const draw = (line) => {
    const out = `figure-${++files}`;
    succeed(`segment ${line} --figures svg --out ${out}`);
    return [...text(out, "tracks.svg").matchAll(/<text[^>]*>([^<]*)</g)].map(([, words]) => words);
  };

  test("takes its axes from the file, and speaks of gain only for log ratios", () => {
    const words = draw("bleach_figure.csv");
    expect(words).toContain("frame");
    expect(words.filter((word) => /gain|value|position/.test(word))).toEqual([]);
    write("volts.csv", ["t,<volts>", ...upTo(40, (i) => `${i},${noise(i)}`)].join("\n"));
    expect(draw("volts.csv").filter((word) => /gain|volts/.test(word))).toEqual(["&lt;volts&gt;", "&lt;volts&gt;"]);
    expect([draw("worm.regions.bed").includes("gain"), draw("tumourA.cnr").includes("gain")]).toEqual([false, true]);
  });

  test("counts elapsed hours past a day", () => {
    expect(draw("elapsed.xlsx")).toEqual(expect.arrayContaining(["elapsed (hours)", "96"]));
  });

  test("lays a panel out in probe order, with its genes", () => {
    const rows = stacked(
      ["EGFR", "MET", "BRAF"],
      (gene, i, k) => `chr7\t${4e7 * k + 200 * i}\t${4e7 * k + 200 * i + 99}\t${gene}_${i + 1}\t${500 + 99 * noise(i)}`,
    );
    write("panel.regions.bed", rows.flat().join("\n"));
    expect(draw("panel.regions.bed")).toEqual(
      expect.arrayContaining(["probes in order, by gene", "EGFR", "MET", "BRAF"]),
    );
    expect(draw("tumourA.cnr")).toContain("position on chromosome 5");
  });

  test("marks a segment beyond its axis", () => {
    expect(draw("homdel10.cnr").filter((word) => /clipped/.test(word))).toEqual(["-26.6 (clipped)"]);
  });

  test("draws every sample, on pages that spare a foreign file", () => {
    write("many.csv", [upTo(17, (k) => `s${k}`), ...upTo(200, (i) => upTo(17, (k) => noise(i + k)))].join("\n"));
    succeed("segment many.csv --figures svg --out many");
    const pages = ["tracks", "tracks-2", "tracks-3"].map((name) => text("many", `${name}.svg`)).join();
    expect(upTo(17, (k) => `>s${k}<`).filter((name) => !pages.includes(name))).toEqual([]);
    succeed("segment many.csv --column s1 --figures svg --out many --overwrite");
    expect(existsSync(at("many/tracks-2.svg"))).toBe(false);
    write("many/tracks-2.svg", "mine");
    expect(cli("segment many.csv --column s1 --figures svg --out many").stderr).toMatch(
      /tracks-2.svg, which amp-fd did not make/,
    );
  });
});
