// Copies a finished reproduction into results/, small enough to commit, and draws it. Usage: node scripts/save-results.js FOLDER
// A run of some parts replaces only those.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { ESTIMATES } from "../dist/commands/snp/tables.js";
import { readSavedTable, tableBytes } from "../dist/io/tables.js";

const [source] = process.argv.slice(2);
/** The parts whose verdicts read single trials. */
const PAIRED = ["figure-10", "figure-12", "table-3", "table-4", "table-5"];
/** Bitmaps are heavy, so only those that the docs show are kept. */
const BITMAPS = ["figure-6a/curve.png", "figure-13/tracks.png"];

const partsIn = (folder) => readdirSync(folder).filter((name) => /^(figure|table)-/.test(name));
const parts = partsIn(source);
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));
const whole = manifestIn(source);
const { data } = whole.config;
// The data file is named without the folder that it happened to be in.
whole.config = { ...whole.config, only: undefined, data: data ? basename(data) : manifestIn("results").config.data };
const remove = (...path) => rmSync(join("results", ...path), { recursive: true, force: true });
for (const part of parts) remove(part);
cpSync(source, "results", { recursive: true, filter: (path) => basename(path) !== "journal.jsonl" });
for (const part of parts.filter((name) => !PAIRED.includes(name))) remove(part, "trials.csv");
writeFileSync("results/run.json", `${JSON.stringify(whole, null, 2)}\n`);

// The probes of Figure 13 are not ours to redistribute. Our estimates stay, by the number of the probe.
if (data) {
  const counts = new Map();
  const rows = readSavedTable("results/figure-13", ESTIMATES).map((row) => {
    const key = [row.sample, row.chrom, row.solver].join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return { ...row, pos: counts.get(key), observed: Number.NaN, estimate: Number(row.estimate.toFixed(4)) };
  });
  writeFileSync(join("results/figure-13", ESTIMATES.file), tableBytes(ESTIMATES, rows));
  const file = "results/figure-13/run.json";
  writeFileSync(file, readFileSync(file, "utf8").replaceAll(data, basename(data)));
}

execFileSync(process.execPath, ["bin/amp-fd.js", "report", "results", "--overwrite"], { stdio: "inherit" });
for (const part of partsIn("results")) {
  for (const file of readdirSync(join("results", part))) {
    const unshown = file.endsWith(".png")
      ? !BITMAPS.includes(`${part}/${file}`)
      : file.endsWith(".svg") && part.startsWith("table");
    if (unshown || file === "index.html") remove(part, file);
  }
}
