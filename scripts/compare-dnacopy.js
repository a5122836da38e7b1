// Sets `segment` beside DNAcopy on real and simulated tracks. Needs R with DNAcopy (Debian: r-bioc-dnacopy).
// Usage: node scripts/compare-dnacopy.js [FOLDER with the real tracks]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { randomStream, segmentAll } from "../dist/index.js";

const METHODS = ["amp-fd", "DNAcopy", "DNAcopy, smoothed"];
/** A call counts when it is within this many probes of a true breakpoint. */
const MARGIN = 5;

/** Each method's breakpoints, as rows of the joined chains, and its seconds. */
function segmentBoth(tracks) {
  const folder = mkdtempSync(join(tmpdir(), "dnacopy-"));
  const files = tracks.map(({ chains }, t) => {
    writeFileSync(
      join(folder, `${t}`),
      chains.flatMap((chain, c) => Array.from(chain, (value) => `${c + 1} ${value}\n`)).join(""),
    );
    return join(folder, `${t}`);
  });
  const script = fileURLToPath(new URL("dnacopy.R", import.meta.url));
  const lines = execFileSync("Rscript", [script, ...files], { encoding: "utf8" })
    .trim()
    .split("\n");
  rmSync(folder, { recursive: true });
  return tracks.map(({ chains }, t) => {
    const offsets = [0];
    for (const chain of chains) offsets.push(offsets.at(-1) + chain.length);
    const started = performance.now();
    const calls = segmentAll(chains).flatMap(({ breakpoints }, c) =>
      breakpoints.map(({ index }) => offsets[c] + index),
    );
    const seconds = (performance.now() - started) / 1000;
    const theirs = [0, 1].map((k) => lines[2 * t + k].trim().split(" ").map(Number));
    return [
      { calls, seconds },
      ...theirs.map(([time, ...ends]) => ({ seconds: time, calls: ends.filter((end) => !offsets.includes(end)) })),
    ];
  });
}

function countHits(calls, truth, margin = MARGIN) {
  const free = new Set(calls);
  return truth.filter((place) => free.delete([...free].find((call) => Math.abs(call - place) <= margin))).length;
}

const NOISES = {
  Gaussian: (random) => () => random.normal(),
  "Student t, 3 df": (random) => () =>
    random.normal() / Math.sqrt((random.normal() ** 2 + random.normal() ** 2 + random.normal() ** 2) / 3),
  "2 % outliers": (random) => () => random.normal() * (random.uniform() < 0.02 ? 8 : 1),
  "AR(1), 0.3": (random) => {
    let last = 0;
    return () => {
      last = 0.3 * last + random.normal();
      return last;
    };
  },
};

/** 5000 probes with 20 random breakpoints, each of 0.5 to 1.5 times `height`. */
function simulate(noise, height, trial) {
  const random = randomStream(2, { noise, height, trial });
  const truth = [...new Set(Array.from({ length: 20 }, () => 2 + Math.floor(4996 * random.uniform())))];
  const draw = NOISES[noise](random);
  let level = 0;
  const values = Array.from({ length: 5000 }, (_, i) => {
    if (truth.includes(i)) level += random.sign() * height * (0.5 + random.uniform());
    return level + draw();
  });
  return { chains: [values], truth };
}

function compareSimulated() {
  console.log(
    `| Simulated noise | Jump / noise | ${METHODS.map((name) => `${name}: F1, seconds`).join(" | ")} |\n${"| --- ".repeat(5)}|`,
  );
  for (const noise of Object.keys(NOISES)) {
    for (const height of [1, 3]) {
      const tracks = Array.from({ length: 20 }, (_, trial) => simulate(noise, height, trial));
      const results = segmentBoth(tracks);
      const cells = METHODS.map((_, m) => {
        const total = (of) => tracks.reduce((sum, track, t) => sum + of(results[t][m], track.truth), 0);
        const f1 =
          (2 * total(({ calls }, truth) => countHits(calls, truth))) /
          total(({ calls }, truth) => calls.length + truth.length);
        return `${f1.toFixed(3)}, ${total(({ seconds }) => seconds).toFixed(2)}`;
      });
      console.log(`| ${noise} | ${height} | ${cells.join(" | ")} |`);
    }
  }
}

/** File, column, and the data rows after which the data's sources describe a break. */
const REAL = [
  ["gbm29_chr7", "log2ratio", [81, 85, 89, 96, 123, 133]],
  ["gbm31_chr13", "log2ratio", [538]],
  ["gbm_g24460_chr7", "log2ratio", [1190]],
  ["coriell", "GM05296", [1224, 1270, 1357, 1372]],
  ["coriell", "GM13330", [91, 469]],
  ["snp_illumina_offspring_chr3", "lrr", [1424, 1474]],
  ["snp_tumour_chr1", "log2ratio", []],
];

function compareReal(folder) {
  const tracks = REAL.map(([file, column, described]) => {
    const all = parse(readFileSync(join(folder, `${file}.csv`)), { columns: true });
    const present = (rows) => rows.filter((row) => row[column] !== "NA");
    const chains = [...new Set(all.map((row) => row.chrom))].map((chrom) =>
      present(all.filter((row) => row.chrom === chrom)).map((row) => Number(row[column])),
    );
    return { name: `${file}, ${column}`, chains, truth: described.map((row) => present(all.slice(0, row)).length) };
  });
  console.log(
    `| Track | Described | ${METHODS.map((name) => `${name}: found, extra, seconds`).join(" | ")} |\n${"| --- ".repeat(5)}|`,
  );
  segmentBoth(tracks).forEach((results, t) => {
    const { name, truth } = tracks[t];
    const cells = results.map(
      ({ calls, seconds }) =>
        `${countHits(calls, truth)}, ${calls.length - countHits(calls, truth)}, ${seconds.toFixed(2)}`,
    );
    console.log(`| ${name} | ${truth.length} | ${cells.join(" | ")} |`);
  });
  console.log();
}

if (process.argv[2]) compareReal(process.argv[2]);
compareSimulated();
