// The rows that need whole processes.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inTurn, quantile, ratios, row, secondsOf, time } from "./measure.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = (...words) => execFileSync(process.execPath, words, { encoding: "utf8" });
/** A process starts with its parent's peak memory as its own, so a small shell stands between. */
export function probe(...words) {
  const command = ["-c", '"$@"; exit', "sh", process.execPath, here("probe.js"), ...words.map(String)];
  return JSON.parse(execFileSync("sh", command, { encoding: "utf8" }));
}
const CLI = here("../../bin/amp-fd.js");

function pt(...words) {
  const out = mkdtempSync(join(tmpdir(), "bench-"));
  const answer = JSON.parse(
    node(CLI, "pt", "--solvers", "ssamp-em", "--out", out, "--no-plots", "--json", "--quiet", ...words),
  );
  rmSync(out, { recursive: true });
  return answer.tables.curve;
}

export async function workers() {
  const run = (jobs) => () => secondsOf(() => pt("--trials", "80", "--jobs", jobs));
  const { one, two } = await inTurn(3, { one: run("1"), two: run("2") });
  row(
    "Two workers against one, start-up included",
    ratios(one, two),
    { atLeast: 1.8 },
    `${time(one)} and ${time(two)}`,
  );
}

/** Width falls as the square root of the trials, which scales the adaptive count to the grid's exact width. */
export function search() {
  const [grid] = pt("--set", "mOverN=0.5", "--set", "search=grid", "--trials", "100");
  const width = (point) => point.ci_high - point.ci_low;
  const needed = ["1", "2", "3"].map((seed) => {
    const [point] = pt("--set", "mOverN=0.5", "--trials", "400", "--seed", seed);
    return point.trials * (width(point) / width(grid)) ** 2;
  });
  const detail = `${grid.trials} and ${Math.round(quantile(needed, 0.5))} trials, for a width of ${width(grid).toFixed(3)}`;
  row(
    "Trials of the paper's grid over those of `search: adaptive`, at equal interval width, M/N = 0.5",
    needed.map((count) => grid.trials / count),
    { atLeast: 10 },
    detail,
  );
}

export async function scaling() {
  for (const kind of ["dct", "wht", "sparse", "segment", "dense segment"]) {
    // wht has only powers of two: its 16-fold step is brought to a 10-fold one along the same power law.
    const [from, to] = kind === "wht" ? [2 ** 16, 2 ** 20] : [1e5, 1e6];
    const { small, large } = await inTurn(3, { small: () => probe(kind, from, 10), large: () => probe(kind, to, 10) });
    const of = (runs, key) => runs.map((run) => run[key]);
    const growth = (key) => ratios(of(large, key), of(small, key)).map((ratio) => ratio ** (1 / Math.log10(to / from)));
    row(
      `\`${kind}\` at ten times the size: time`,
      growth("seconds"),
      { atMost: 13 },
      `${time(of(large, "seconds"))} at N = ${to}`,
    );
    row(
      `\`${kind}\` at ten times the size: memory`,
      growth("bytes"),
      { atMost: 11 },
      `${Math.round(quantile(of(large, "bytes"), 0.5) / 1e6)} MB at N = ${to}`,
    );
  }
  for (const kind of ["dct", "wht"]) {
    const { seconds, bytes, nmseDb } = probe(kind, 2 ** 20, 2000);
    row(
      `\`ssamp-em\` to convergence through \`${kind}\`, N = 2^20`,
      [seconds],
      { atMost: 30, unit: " s" },
      `${Math.round(bytes / 1e6)} MB, ${Math.round(nmseDb)} dB`,
    );
  }
}

export function memory() {
  const { first, bytes } = probe("dense", 10000, 20);
  row(
    "Peak memory over 20 dense trials, N = 10000, M = 9000",
    [bytes / 1e6],
    { atMost: 330, unit: " MB" },
    `${Math.round(first / 1e6)} MB after the first`,
  );
}

export async function help() {
  const { bare, ours } = await inTurn(21, {
    bare: () => secondsOf(() => node("-e", "0")),
    ours: () => secondsOf(() => node(CLI, "--help")),
  });
  row("`amp-fd --help` over `node -e 0`", ratios(ours, bare), { atMost: 3 }, time(ours));
}
