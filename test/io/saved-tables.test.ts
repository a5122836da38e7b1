// Simulated tables of the kinds that people report, through the real commands.
import { cpSync } from "node:fs";
import { cli, ROOT, rowsOf, scratch, succeed } from "../support/files.ts";

cpSync(`${ROOT}/test/fixtures/tables`, scratch, { recursive: true });

let runs = 0;
function run(line) {
  const out = `run-${++runs}`;
  expect(succeed(`${line} --no-plots --out ${out}`).stderr).not.toMatch(/warning/);
  return out;
}
const near = (values, digits = 1) => values.map((value) => expect.closeTo(value, digits));
const FIVE = [0, 0.58, 0, -0.95, 0];
const IMBALANCE = [0.03, 0.25, 0.03];

test.each([
  ["merged-bedgraph-deletion/cov.bedgraph", [150000, 250000, 400000], [30.16, 0, 29.47]],
  ["merged-bedgraph-means/cov.bedgraph", [80000, 100000, 180000], [0.14, 2.81, 0.16]],
  ["ascat-chrs/Tumor_LogR.txt", [99001, 99501], [0, 0.5]],
  ["stacked-numeric-label/spots.csv", [59, 119, 29, 119], [0, 1, 2, 0]],
  ["stacked-no-label/runs.csv", [59, 119, 29, 119], [0, 1, 2, 0]],
  ["stacked-two-labels/plates.csv", [59, 119, 29, 119, 59, 119, 29, 119], [0, 1, 2, 0, 3, 4, 0, -2]],
  ["baf-raw/baf.tsv", [295000, 500000, 798000], IMBALANCE],
  ["baf-named/baf.tsv", [295000, 500000, 798000], IMBALANCE],
  ["baf-het-only/vaf.tsv", [300000, 500000, 800000], IMBALANCE],
  ["baf-allelic-counts/t.hets.tsv", [300000, 500000, 800000], IMBALANCE],
  ["centromere/t.cnr", [26e6, 30e6, 56e6, 82e6], [0, 0.58, 0.58, 0]],
  ["centromere/t.cnr --gap none", [26e6, 56e6, 82e6], [0, 0.58, 0]],
  ["missing-code/station.csv", [150, 300], [12, 15]],
  [
    "missing-code-cobalt/t.cobalt.ratio.tsv --column tumorGCRatio",
    [79001, 129001, 199001, 239001, 299001],
    [1, 1.5, 1, 0.5, 1],
  ],
  ["workbook-settings-first/run.xlsx", [60, 120], [0, 1]],
  ["region-names/bins.tsv", [80000, 130000, 150000, 50000, 90000, 150000], [0, 0.58, 0, 0, -0.95, 0]],
  ["date-in-parts/daily.csv", ["2022-01-18", "2022-04-28"], [10, 11.95]],
  ["ichor-bins/x1.cna.seg", [40e6, 65e6, 100e6, 120e6, 150e6], FIVE],
  ["varscan-ends/t.copynumber", [8000, 13000, 20000, 24000, 30000], FIVE],
  ["companion-columns/s_bins.bed", [8e6, 13e6, 20e6, 24e6, 30e6], FIVE],
  ["empty-cells/y_miss.csv", [15, 28, 40], [1, 3, 2]],
  ["pandas-header/s_pd.csv", [30, 60], [1, 3]],
  ["fill-down/s_filldown.csv", [3000, 3000], [1, 3]],
  ["clock-change/s_dst.csv", ["2024-10-27T02:55:00", "2024-10-27T04:25:00"], [1, 3]],
  ["footer-rows/s_avg.csv", [30, 60], [1, 3]],
  ["footer-rows/s_sum_nolabel.csv", [30, 60], [1, 3]],
  ["refusals/s_mmss.csv", ["00:58:50", "01:33:50"], [1, 3]],
])("the segments of %s", (line, ends, means) => {
  const rows = rowsOf(run(`segment ${line}`), "segments.seg");
  expect([rows.map((row) => row["loc.end"]), rows.map((row) => row["seg.mean"])]).toEqual([ends, near(means)]);
});

test("traces in rows are read once the user says so", () => {
  const rows = rowsOf(run("segment traces-in-rows/traces.csv --transpose"), "breakpoints.csv");
  expect(rows.filter(({ pos }) => pos === 31)).toHaveLength(20);
});

test.each([
  ["cns-logged-twice/t.cnr", [1, 2.3, 1]],
  ["cns-ratio-recentred/t.tsv --chrom 3", [0.57]],
  ["cns-ratio-recentred/t.tsv --chrom 3 --values copies", [-0.43]],
  ["cns-ratio-recentred/t.tsv --chrom 3 --values depth", [0.5]],
])("--cns keeps the meaning of %s", (line, logs) => {
  const out = run(`segment ${line} --cns`);
  cpSync(`${scratch}/${out}/t.cns`, `${scratch}/${out}/t.seg`);
  expect(rowsOf(out, "t.seg").map(({ log2 }) => log2)).toEqual(near(logs));
});

test("snp leaves out the bins that have no reads", () => {
  const estimates = rowsOf(run("snp --data snp-empty-bins/q.tsv --solvers grampa-bg"), "tracks.csv").map(
    (row) => row.estimate,
  );
  expect([estimates.length, Math.min(...estimates) > -1.2, Math.max(...estimates) < 0.8]).toEqual([297, true, true]);
});

const blur = (folder, y = "y.csv", k = "k.csv") => `--kernel ${folder}/${k} --measurements ${folder}/${y}`;
const JUMPS = [26, 61, 91, 126];

test.each([
  [`${blur("kernel-causal")} --origin causal`, 160, JUMPS],
  [blur("kernel-lag-column"), 160, JUMPS],
  [blur("kernel-falling-axis"), 160, [1026, 1061, 1091, 1126]],
  [blur("kernel-other-step"), 160, [2.6, 6.1, 9.1, 12.6]],
  [blur("kernel-missing-rows"), 160, JUMPS],
  [blur("blank-lines"), 160, JUMPS],
  ["--matrix matrix-label-column/H.csv --measurements matrix-label-column/y.csv", 60, [16, 31, 46]],
  [blur("empty-cells", "y_miss.csv"), 40, [16, 29]],
  [`${blur("newest-first", "y_desc.csv", "kc.csv")} --origin causal`, 40, ["2024-01-16", "2024-01-29"]],
  [blur("pandas-header", "z_pd.csv"), 40, [11, 24, 34]],
  [blur("pandas-header", "z.csv", "k_pd.csv"), 40, [11, 24, 34]],
  [blur("refusals", "y_total.csv"), 40, [16, 29]],
  ["--matrix refusals/H.csv --measurements refusals/yh_miss.csv", 40, [16, 29]],
])("the jumps of recover %s", (line, n, jumps) => {
  const out = run(`recover ${line}`);
  expect(rowsOf(out, "summary.csv")).toMatchObject([{ verdict: "trusted", n }]);
  expect(rowsOf(out, "jumps.csv").map(({ position }) => position)).toEqual(jumps);
});

test.each([
  [`recover ${blur("kernel-causal")}`, /not centred; give --origin/],
  [`recover ${blur("empty-signal-column", "y_empty.csv")}`, /y_empty.csv: every value of "signal" is missing/],
  ["segment traces-in-rows/traces.csv", /--transpose .* --no-transpose/],
  ["segment baf-named/baf.tsv --cns", /has allele frequencies/],
])("%s is refused", (line, cause) => {
  expect(cli(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});
