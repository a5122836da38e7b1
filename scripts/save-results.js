// Copies a finished reproduction into results/, small enough to commit. Usage: node scripts/save-results.js FOLDER
// Journals and per-trial rows stay behind. So do the probes of Figure 13, which are not ours to redistribute.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";

const [source] = process.argv.slice(2);

function wanted(path) {
  const name = basename(path);
  if (basename(dirname(path)) === "figure-13") return name === "tracks.png" || name === "summary.csv";
  // Bitmaps are heavy, so only the main ones are kept. The paper's tables need no figure.
  if (name.endsWith(".png")) return ["figure-6a", "figure-10"].includes(basename(dirname(path)));
  if (name.endsWith(".svg")) return basename(dirname(path)).startsWith("figure");
  if (name === "index.html") return dirname(path) === source.replace(/\/$/, "");
  return name !== "journal.jsonl" && name !== "trials.csv";
}

cpSync(source, "results", { recursive: true, filter: wanted });

// The data file is named without the folder that it happened to be in.
const { data } = JSON.parse(readFileSync("results/run.json", "utf8")).config;
for (const file of data ? ["results/run.json", "results/index.html"] : []) {
  writeFileSync(file, readFileSync(file, "utf8").replaceAll(data, basename(data)));
}
