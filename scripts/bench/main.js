// Prints the table of docs/evidence/performance.md. Usage: npm run bench [-- SECTION...]
import { cpus } from "node:os";
import { curves, energies, shortcuts, thresholds } from "./curves.js";
import { images, measured } from "./images.js";
import { lazy } from "./lazy.js";
import { startPeer } from "./peer.js";
import { plugins } from "./plugins.js";
import { help, memory, scaling, search, workers } from "./processes.js";
import { profile } from "./profile.js";
import { recovery, suite } from "./recovery.js";
import { baselines, iteration, race, trials } from "./solvers.js";

const sections = {
  profile,
  iteration,
  trials,
  curves,
  thresholds,
  energies,
  shortcuts,
  workers,
  search,
  race,
  baselines,
  plugins,
  suite,
  recovery,
  images,
  measured,
  lazy,
  scaling,
  memory,
  help,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
if (!wanted.every((name) => Object.hasOwn(sections, name))) {
  console.error(`the sections are ${Object.keys(sections).join(", ")}`);
  process.exit(2);
}

const peer = await startPeer();
console.log(`${cpus()[0].model}, ${cpus().length} cores; Node ${process.version}; ${await peer.ask("describe")}\n`);
console.log("| Measure | Median (quartiles) | Target | Outcome | Detail |\n| --- | --- | --- | --- | --- |");
for (const name of wanted) await sections[name](peer);
peer.stop();
