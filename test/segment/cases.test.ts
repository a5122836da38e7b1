// `segment` as a command, on simulated files as other tools write them.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { at, cli, ROOT, rowsOf, scratch, succeed, text, write } from "../support/files.ts";
import { CNVKIT, testWith } from "../support/needs.ts";

cpSync(`${ROOT}/test/fixtures/tracks`, scratch, { recursive: true });

let runs = 0;
function segment(line) {
  const out = `run-${++runs}`;
  const { stderr } = succeed(`segment ${line} --no-plots --out ${out}`);
  const rows = rowsOf(out, "segments.seg");
  return {
    out,
    stderr,
    rows,
    starts: rows.map((row) => row["loc.start"]),
    means: rows.map((row) => row["seg.mean"]),
    intervals: rows.map((row) => `${row.ID} ${row.chrom}:${row["loc.start"]}-${row["loc.end"]}`),
  };
}
const about = (values, margin) =>
  values.map((value) => ({
    asymmetricMatch: (found) => Math.abs(found - value) <= margin,
    toString: () => `about ${value}`,
  }));
const step = (i, place) => (i >= place ? 1 : 0) + 0.05 * Math.sin(i * i);
const table = (header, count, row) => [header, ...Array.from({ length: count }, (_, i) => row(i))].join("\n");

test.each([
  ["amplicon_depth.regions.bed", [1, 300001, 400001], 0],
  ["mostly_zero.regions.bed", [1, 300001, 400001, 450001], 500],
  ["sparse_counts.bed", [1, 250001], 10_000],
  ["homdel10.cnr", [1, 80001, 90001], 0],
  ["variance_only.csv", [1], 0],
  ["waves.tsv", [1, 10000001], 0],
  ["low_weight.cnr", [1], 0],
  ["mixed_weights.cnr", [1, 150001, 200001], 6000],
  ["track.xlsx", [1, 50001], 0],
  ["signals_in_rows.txt", [1, 16, 1, 31, 1, 46], 0],
  ["total_row.tsv", [1, 210001], 0],
])("the segments of %s start at %j", (file, starts, margin) => {
  const found = segment(file);
  expect(found.starts).toEqual(about(starts, margin));
  expect(found.stderr).not.toMatch(/warning/);
});

test.each(["ar1_no_step.csv", "trend.csv"])("%s has no step", (file) => {
  expect(segment(file).starts).toEqual([1]);
});

test.each([
  ["dropout_mean.cnr", [-0.013], [30000, 95000, 160000], /3 bins have no reads, by CNVkit's/],
  ["one_bin_homdel.cnr", [0], [70000], /1 bin has no reads/],
  ["qdnaseq.igv", [0, 0.5], [5000001, 26000001], /2 bins have no reads, by QDNAseq's/],
])("the dropouts of %s are counted, listed and left out of the means", (file, means, places, note) => {
  const found = segment(file);
  expect(found.means).toEqual(about(means, 0.01));
  expect(rowsOf(found.out, "outliers.csv")).toEqual(
    places.map((pos) => expect.objectContaining({ pos, observed: expect.any(Number) })),
  );
  expect(found.stderr).toMatch(note);
});

test("a short run of bins with no reads is one deletion, however their codes scatter", () => {
  const code = (i) => [-19, -19.1, -27, -27.1][i - 50];
  write(
    "codes.cnr",
    table(
      "chromosome\tstart\tend\tgene\tlog2",
      120,
      (i) => `1\t${10 * i}\t${10 * i + 10}\t-\t${code(i) ?? step(i, 999)}`,
    ),
  );
  expect(segment("codes.cnr").starts).toEqual([1, 501, 541]);
});

test.each([
  ["tumourA.cnr", ["tumourA chr5:1-40000", "tumourA chr5:40001-80000", "tumourA chr5:80001-120000"]],
  ["rep_pos.tsv", ["rep_pos 1:1-20000", "rep_pos 1:20001-39001"]],
  ["freec_ratio.txt", ["freec_ratio 3:400001-10000000", "freec_ratio 3:10000001-15000000"]],
  ["one_chrom.wig", ["one_chrom chr8:1-20000000", "one_chrom chr8:20000001-40000000"]],
  ["two_chrom.wig", ["two_chrom 1:1-20000000", "two_chrom 1:20000001-40000000", "two_chrom 2:1-30000000"]],
  ["gatk_hg38.denoisedCR.tsv", ["T12 ctg1:1-50000", "T12 ctg1:50001-100000"]],
  ["dates.csv", ["flow 1:2024-01-01-2024-03-10", "flow 1:2024-03-11-2024-04-29"]],
])("the intervals of %s", (file, intervals) => {
  expect(segment(file).intervals).toEqual(intervals);
});

test.each([
  ["touching.txt", (i) => [100 * i, 100 * i + 100], [1, 2001]],
  ["adjoining.bed", (i) => [100 * i + 1, 100 * i + 100], [1, 2001]],
  ["apart.bed", (i) => [100 * i + 10, 100 * i + 60], [11, 2011]],
  ["apart.txt", (i) => [100 * i + 10, 100 * i + 60], [10, 2010]],
])("the bins of %s come out counted from 1", (file, bin, starts) => {
  write(
    file,
    table("chrom\tstart\tend\tlog2", 40, (i) => [7, ...bin(i), step(i, 20)].join("\t")),
  );
  expect(segment(file).starts).toEqual(starts);
});

test("bins that overlap give segments that do not", () => {
  write(
    "sliding.bed",
    table("", 40, (i) => [7, 100 * i, 100 * i + 350, step(i, 20)].join("\t")),
  );
  const { intervals, stderr } = segment("sliding.bed");
  expect(intervals).toEqual(["sliding 7:1-2000", "sliding 7:2001-4250"]);
  expect(stderr).toMatch(/cut 1 segment short/);
});

test("Control-FREEC's missing values are counted", () => {
  expect(segment("freec_ratio.txt").stderr).toMatch(/took -1 in "Ratio" for a missing value, 27 times/);
});

test("dates give the same rise in either order", () => {
  const [oldest, newest] = ["dates.csv", "dates_newest_first.csv"].map((file) =>
    rowsOf(segment(file).out, "breakpoints.csv"),
  );
  expect(newest).toEqual(oldest);
  expect(newest).toMatchObject([{ pos: "2024-03-11", jump: expect.closeTo(7.7, 0) }]);
});

test("names that look the same are one sample", () => {
  expect([...new Set(segment("nbsp_sample.csv").rows.map(({ ID }) => ID))]).toEqual(["Tumour A"]);
});

describe("--gap", () => {
  test("splits where it says, or nowhere", () => {
    expect(segment("gap.tsv --gap none").starts).toHaveLength(3);
    const { rows, starts } = segment("gap.tsv --gap 3Mb");
    expect(starts).toEqual([1, 600001, 31000001, 31400001]);
    expect(rows[1]["loc.end"]).toBe(990001);
    expect(segment("gap.tsv --gap 31000000").starts).toHaveLength(3);
  });

  test.each([
    ["gap.tsv --gap 7d", /not times, so give a number/],
    ["dates.csv --gap 3Mb", /times, so give s, min, h or d/],
    ["gap.tsv --gap far", /--gap.*expected a distance/],
    ["gap.tsv --gap 0", /--gap.*expected a distance/],
  ])("refuses %s", (line, message) => {
    expect(cli(`segment ${line}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

test("--weight-column picks the weights, or turns them off", () => {
  write("renamed.cnr", text("mixed_weights.cnr").replace("weight", "trust"));
  expect(segment("renamed.cnr --weight-column trust").starts).toEqual(segment("mixed_weights.cnr").starts);
  expect(segment("mixed_weights.cnr --weight-column none").starts).toEqual(segment("renamed.cnr").starts);
  expect(segment("renamed.cnr").means).not.toEqual(segment("mixed_weights.cnr").means);
  write("negative.cnr", text("tumourA.cnr").replace(/0\.9000/, "-1"));
  expect(cli("segment negative.cnr").stderr).toMatch(
    /negative.cnr: line 2, column "weight": a weight cannot be negative/,
  );
});

describe("several files", () => {
  const names = (line) => [...new Set(segment(line).rows.map(({ ID }) => ID))];

  test("give one SEG", () => {
    expect(segment("tumourA.cnr tumourB.cnr").rows).toEqual([
      ...segment("tumourA.cnr").rows,
      ...segment("tumourB.cnr").rows,
    ]);
  });

  test("of one name are told apart by their folders", () => {
    for (const [folder, file] of [
      ["left", "tumourA.cnr"],
      ["right", "tumourB.cnr"],
    ]) {
      mkdirSync(at(folder));
      write(`${folder}/bins.cnr`, text(file));
    }
    expect(names("left/bins.cnr right/bins.cnr")).toEqual(["left_bins", "right_bins"]);
    expect(names("dates.csv dates_newest_first.csv")).toEqual(["dates flow", "dates_newest_first flow"]);
  });

  test("may each hold a chromosome of one sample", () => {
    write("chr9.igv", text("qdnaseq.igv").replaceAll("\n4\t", "\n9\t"));
    expect(segment("chr9.igv qdnaseq.igv").rows.map(({ ID, chrom }) => `${ID} ${chrom}`)).toEqual([
      "S7 4",
      "S7 4",
      "S7 9",
      "S7 9",
    ]);
  });

  test("are found beside their config, and each is safe from the run", () => {
    mkdirSync(at("configs"));
    write("configs/both.yaml", "data: [../tumourA.cnr, ../tumourB.cnr]");
    expect(names("--config configs/both.yaml")).toEqual(["tumourA", "tumourB"]);
    write("configs/outliers.csv", text("trend.csv"));
    expect(cli("segment tumourA.cnr configs/outliers.csv --out configs --overwrite").stderr).toMatch(
      /this run's input/,
    );
    expect(cli("segment tumourA.cnr ./tumourA.cnr").stderr).toMatch(/given twice/);
  });
});

describe("--cns", () => {
  const cns = (...path) =>
    text(...path)
      .trim()
      .split("\n")
      .map((line) => line.split("\t"));

  test("writes CNVkit's columns, counted from 0", () => {
    const { out, means } = segment("tumourA.cnr --cns");
    const [header, first, second] = cns(out, "tumourA.cns");
    expect(header).toEqual(["chromosome", "start", "end", "gene", "log2", "probes", "weight", "depth"]);
    expect([first.slice(0, 3), second.slice(0, 3), second.slice(4, 7).map(Number)]).toEqual([
      ["chr5", "0", "40000"],
      ["chr5", "40000", "80000"],
      [expect.closeTo(means[1], 5), 40, 36],
    ]);
    expect(first[3]).toMatch(/^G0,G1/);
  });

  test("takes the log of linear values", () => {
    const [, low, high] = cns(segment("one_chrom.wig --cns").out, "one_chrom.cns");
    expect([low[3], high[4] - low[4]]).toEqual(["-", expect.closeTo(Math.log2(1348.075 / 903.425), 4)]);
  });

  test("keeps a sample's name from leaving the folder, or from meeting another", () => {
    write(
      "hostile.csv",
      table("chrom,pos,../up,A b,a_B", 20, (i) => [1, i + 1, step(i, 9), step(i, 5), step(i, 3)].join()),
    );
    expect(
      readdirSync(at(segment("hostile.csv --cns").out))
        .filter((name) => name.endsWith(".cns"))
        .sort(),
    ).toEqual(["A_b.cns", "_._up.cns", "a_B_2.cns"]);
    expect(cli("segment dates.csv --cns").stderr).toMatch(/--cns needs chromosomes/);
  });

  testWith(CNVKIT)("CNVkit reads the same intervals from SEG and from .cns", () => {
    const cnvkit = (line) => expect(spawnSync("cnvkit", line.split(" "), { cwd: scratch }).status).toBe(0);
    const { out, rows } = segment("tumourA.cnr two_chrom.wig rep_pos.tsv --cns");
    cnvkit(`import-seg ${out}/segments.seg -d imported`);
    for (const sample of ["tumourA", "two_chrom", "rep_pos"]) {
      const intervals = (folder) => cns(folder, `${sample}.cns`).map((cells) => cells.slice(0, 3));
      expect(intervals("imported")).toEqual(intervals(out));
    }
    cnvkit(`export seg ${out}/tumourA.cns -o exported.seg`);
    expect(rowsOf("exported.seg")).toEqual(
      rows.slice(0, 3).map((row) => ({ ...row, "seg.mean": expect.closeTo(row["seg.mean"], 5) })),
    );
    cnvkit(`call ${out}/tumourA.cns -o called.cns`);
    expect(existsSync(at("called.cns"))).toBe(true);
  });
});

describe("the figure", () => {
  const draw = (line) => {
    const out = `figure-${++runs}`;
    succeed(`${line} --out ${out}`);
    return text(out, "tracks.svg");
  };
  const steps = (svg, colour) =>
    [
      ...svg.matchAll(
        new RegExp(
          `<line transform="translate\\(([\\d.]+),[^>]* x2="([\\d.]+)" y2="0" stroke="${colour}" stroke-width="2.5"`,
          "g",
        ),
      ),
    ].map(([, x, length]) => [Number(x), Number(length)]);

  test("names the sample, and colours a gain", () => {
    const svg = draw("segment tumourA.cnr");
    expect(svg).toContain(">tumourA<");
    expect(["#d55e00", "#222222", "#0072b2"].map((colour) => steps(svg, colour).length)).toEqual([1, 2, 0]);
  });

  test("draws nothing across a gap", () => {
    expect(steps(draw("segment gap.tsv"), "#0072b2").map(([, length]) => length)).toEqual(about([10, 10], 1));
  });

  test("keeps its axis from dropouts, and marks them", () => {
    const svg = draw("segment dropout_mean.cnr");
    const ticks = [...svg.matchAll(/>\u2212([\d.]+)</g)].map(([, size]) => Number(size));
    expect([ticks.length > 0, Math.max(...ticks) < 1]).toEqual([true, true]);
    expect(svg.match(/fill="#333"/g)).toHaveLength(3);
  });

  test("has a calendar for dates", () => {
    expect(draw("segment dates.csv")).toMatch(/>Mar/);
  });

  test("of snp is made of level and upright strokes, broken at a gap", () => {
    const paths = [...draw("snp --data gap.tsv --solvers chainamp").matchAll(/ d="M([^"]+)" stroke="#d55e00"/g)].map(
      ([, d]) => d.split("L").map((point) => point.split(",")),
    );
    expect(paths).toHaveLength(2);
    expect(
      paths.flatMap((points) =>
        points.filter(([x, y], k) => k > 0 && x !== points[k - 1][0] && y !== points[k - 1][1]),
      ),
    ).toEqual([]);
  });
});
