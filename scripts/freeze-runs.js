// Freezes small run folders of one release, which every later one must open.
// Usage: node scripts/freeze-runs.js PATH/TO/ITS/bin/amp-fd.js test/fixtures/runs/VERSION
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";

const [program, target] = process.argv.slice(2).map((path) => resolve(path));
const inputs = new URL("../test/fixtures/runs/inputs/", import.meta.url);
const commands = JSON.parse(readFileSync(new URL("commands.json", inputs), "utf8"));

// A run records where its data was.
const cwd = "/tmp/frozen";
rmSync(cwd, { recursive: true, force: true });
cpSync(inputs, cwd, { recursive: true });

/** A limit on the size of files stops a run part of the way, as a full disk does. */
function run(line, kilobytes) {
  const script = `ulimit -f ${kilobytes ?? "unlimited"}; exec "$0" "$1" ${line} --quiet`;
  const { status, stderr } = spawnSync("bash", ["-c", script, process.execPath, program], { cwd, encoding: "utf8" });
  if (status !== (kilobytes ? 2 : 0)) throw new Error(`${line} exited ${status}: ${stderr}`);
}

for (const [name, { line, stopAtKilobytes, plots, shards = 0 }] of Object.entries(commands)) {
  run(`${line} --out runs/finished/${name}${plots ? "" : " --no-plots"}`);
  run(`${line} --out runs/unfinished/${name} --no-plots`, stopAtKilobytes);
  for (let i = 1; i <= shards; i++) run(`${line} --shard ${i}/${shards} --out runs/shards/${name}/${i}`);
}
run(`${commands.adaptive.line} --shard 2/3 --out runs/unfinished/shard`, 2);

cpSync(`${cwd}/runs`, target, { recursive: true });
rmSync(cwd, { recursive: true });
