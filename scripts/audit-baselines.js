// Scores `segment` on simulated tracks whose baseline is not flat. Usage: node scripts/audit-baselines.js [FIRST SEED]
// Its constants were set on seeds under 1000.
import { segment } from "../dist/index.js";
import { KINDS, scoreKind } from "./baseline-tracks.js";

const TRACKS = 100;
const first = Number(process.argv[2] ?? 1000);
const seeds = Array.from({ length: TRACKS }, (_, k) => first + k);

console.log(
  "| Simulated track | Steps | Found | False calls | Right, by the probabilities |\n| --- | --- | --- | --- | --- |",
);
for (const kind of Object.keys(KINDS)) {
  const total = scoreKind(kind, seeds, segment);
  console.log(`| ${kind} | ${total.steps} | ${total.found} | ${total.false} | ${total.claimed.toFixed(0)} |`);
}
