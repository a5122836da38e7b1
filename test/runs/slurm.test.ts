// What is asked of sbatch, with a stand-in that records it. .ci/slurm.sh runs the real one.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { readSbatchOptions } from "../../src/runs/cluster/options.ts";
import { at, cli, succeed, text, write } from "../support/files.ts";
import { NUMPY, OCTAVE, testWith } from "../support/needs.ts";
import { tables } from "../support/runs.ts";

mkdirSync(at("bin"));
const standIn = (name, body) => chmodSync(write(`bin/${name}`, `#!/bin/sh\n${body}\n`), 0o755);
standIn("sbatch", `echo "$*" >>'${at("calls")}'; echo 7`);

const PT = "pt --solvers ssamp-em --set n=64 --set mOverN=[0.4,0.5,0.6] --trials 4 --no-plots";
const env = { PATH: at("bin") };

/** The options of the array and of the merge. */
function submit(line, variables = env) {
  rmSync(at("calls"), { force: true });
  succeed(line, { env: variables });
  return text("calls").trim().split("\n");
}
const runScript = (folder, name, task) =>
  spawnSync("/bin/sh", [at(folder, "slurm", name)], { env: { SLURM_ARRAY_TASK_ID: task }, encoding: "utf8" });

test.each([[["--array=1-50%5"]], [["--array", "1-50%5"]], [["-a", "1-50%5"]], [["-a1-50%5"]], [["--arr=1-50%5"]]])(
  "%j gives a throttle, and reaches neither job",
  (words) => {
    expect(readSbatchOptions(["-A", "lab", ...words, "--account=x", "-c4"], {})).toMatchObject({
      throttle: "5",
      cpus: 4,
      shared: ["-A", "lab", "--account=x", "-c4"],
    });
  },
);

test("memory is requested for each worker, unless the user or the cluster has another way", () => {
  const memory = (rest) => submit(`pt --set n=10000 --set mOverN=0.9 --out big --slurm 1${rest}`)[0].match(/--mem\S*/g);
  const [one, four] = ["", " -- -c 4"].map((rest) => Number.parseInt(memory(rest)[0].slice(6), 10));
  const { megabytesPerWorker } = JSON.parse(succeed("pt --set n=10000 --set mOverN=0.9 --dry-run --json").stdout);
  expect(one > megabytesPerWorker && four - one > 3 * megabytesPerWorker).toBe(true);
  expect([memory(" -- --exclusive"), memory(" -- --mem-per-cpu=2G")]).toEqual([["--mem=0"], ["--mem-per-cpu=2G"]]);
  standIn("sinfo", "echo 1");
  expect(memory("")).toBe(null);
});

test("shards are cleared at submission and not in their script, and their trials outlive them", () => {
  succeed(`${PT} --out local`);
  expect(submit(`${PT} --out run --slurm 9 --overwrite`)[0]).toMatch("--array=1-3 ");
  runScript("run", "shard.sh", 1);
  expect(runScript("run", "shard.sh", 1).stderr).toMatch("reused 4 finished");

  submit(`${PT} --out run --slurm 1`);
  expect(runScript("run", "shard.sh", 1).stderr).toMatch("reused 4 finished");
  expect([readdirSync(at("run/shards")), runScript("run", "merge.sh").status]).toEqual([["1-of-1"], 0]);
  expect(tables("run")).toEqual(tables("local"));

  submit(`${PT} --out run --slurm 1 --overwrite`);
  expect(runScript("run", "shard.sh", 1).stderr).not.toMatch("reused");
});

test("a user's own slurm folder is left alone", () => {
  mkdirSync(at("mine/slurm"), { recursive: true });
  write("mine/slurm/merge.sh", "precious");
  expect(cli(`${PT} --out mine --slurm 2`, { env }).stderr).toMatch(/already holds merge.sh/);
  expect([text("mine/slurm/merge.sh"), existsSync(at("mine/run.json"))]).toEqual(["precious", false]);
});

test("the shards and their merge are given the plug-ins and the figures' formats", () => {
  write(
    "flat.js",
    "export const solvers = { flat: { start: ({ H }) => ({ estimate: new Float64Array(H.cols), step: () => 'converged' }) } };",
  );
  submit(
    "pt --plugin flat.js --solvers flat --set n=64 --set mOverN=0.5 --trials 4 --figures pdf --out plugged --slurm 1",
  );
  expect([runScript("plugged", "shard.sh", "1").status, runScript("plugged", "merge.sh").status]).toEqual([0, 0]);
  expect([tables("plugged")["curve.csv"][0].solver, existsSync(at("plugged/curve.pdf"))]).toEqual(["flat", true]);
});

test("shards run the plug-in as it was submitted, in the folder where its data is", () => {
  mkdirSync(at("lab"));
  write("gain.txt", "0.5");
  write("lab/sign.mjs", "export default 1;");
  write(
    "lab/mine.mjs",
    `import { readFileSync } from "node:fs";
    const gain = (await import("./sign" + ".mjs")).default * readFileSync("gain.txt", "utf8");
    export const solvers = { mine: { start: ({ H, y }) => ({ estimate: H.adjoint(y).map((v) => gain * v), step() {} }) } };`,
  );
  const line = "nmse --plugin lab/mine.mjs --solvers mine --set n=64 --trials 2 --no-plots";
  succeed(`${line} --out as-it-was`);
  submit(`${line} --out pinned --slurm 1`);
  write("lab/sign.mjs", "export default -1;");
  write("lab/mine.mjs", "half typed(");
  expect([runScript("pinned", "shard.sh", 1).status, runScript("pinned", "merge.sh").status]).toEqual([0, 0]);
  expect(tables("pinned")).toEqual(tables("as-it-was"));
});

describe("a plug-in that runs here runs in a shard", () => {
  const withInterpreters = { ...process.env, PATH: `${at("bin")}:${process.env.PATH}` };
  const files = (contents) => {
    for (const [name, source] of Object.entries(contents)) {
      mkdirSync(at(name, ".."), { recursive: true });
      write(name, source);
    }
  };

  /** The shards run once with everything as it was, and once after the `edits`. */
  function expectSameInShards(file, edits) {
    const line = `nmse --plugin ${file} --solvers mine --set n=32 --trials 1 --no-plots --overwrite`;
    succeed(`${line} --out here`);
    for (const edited of edits ? [{}, edits] : [{}]) {
      rmSync(at("there"), { recursive: true, force: true });
      submit(`${line} --out there --slurm 1`, withInterpreters);
      files(edited);
      for (const script of ["shard.sh", "merge.sh"])
        expect(runScript("there", script, 1)).toMatchObject({ status: 0, stderr: expect.not.stringMatching("lacked") });
      expect(tables("there")).toMatchObject(tables("here"));
    }
  }

  testWith(OCTAVE)("in Octave, from the current folder", () => {
    files({
      "mine.m": "function mine(H, y, report)\nreport(gain() * load('half.txt') * H' * y);\nend",
      "gain.m": "function g = gain()\ng = 1;\nend",
      "half.txt": "0.5",
    });
    expectSameInShards("mine.m", { "gain.m": "function g = gain()\ng = 0;\nend" });
  });

  testWith(NUMPY)("in Python, with a helper in a sibling folder", () => {
    files({
      "study/solvers/mine.py": `import os, sys
sys.path.insert(0, os.path.join(os.path.dirname(__file__), "..", "lib"))
import helper
def solve(H, y, report): return helper.gain * H.T @ y`,
      "study/lib/helper.py": "gain = 0.5",
    });
    expectSameInShards("study/solvers/mine.py", { "study/lib/helper.py": "gain = 0" });
  });

  test("with data that lies above it", () => {
    files({
      "deep/code/mine.mjs": `import { readFileSync } from "node:fs";
      const gain = readFileSync(new URL("../data/gain.txt", import.meta.url), "utf8");
      export const solvers = { mine: { start: ({ H, y }) => ({ estimate: H.adjoint(y).map((v) => gain * v), step() {} }) } };`,
      "deep/data/gain.txt": "0.5",
    });
    expectSameInShards("deep/code/mine.mjs");
  });
});

test("a shard finds stale trials, and what it has run afresh outlives a second submission", () => {
  write(
    "reads.mjs",
    `import { readFileSync } from "node:fs";
    const gain = readFileSync("reads.txt", "utf8");
    export const solvers = { reads: { start: ({ H, y }) => ({ estimate: H.adjoint(y).map((v) => gain * v), step() {} }) } };`,
  );
  const line = "nmse --plugin reads.mjs --solvers reads --set n=32 --no-plots --out stale";
  write("reads.txt", "0.5");
  succeed(`${line} --trials 2`);
  write("reads.txt", "0.25");
  submit(`${line} --trials 2 --slurm 1`);
  expect(runScript("stale", "shard.sh", 1).stderr).toMatch("are run afresh");
  submit(`${line} --trials 2 --slurm 1`);
  expect(runScript("stale", "shard.sh", 1).stderr).toMatch(/reused \d+ finished/);
  expect(runScript("stale", "merge.sh").status).toBe(0);
  succeed(`${line.replace("--out stale", "--out sound")} --trials 2`);
  expect(tables("stale")).toMatchObject(tables("sound"));
});

test("solvers that are timed against each other share a shard, and a merge tells of other processors", () => {
  const line = "runtime --solvers ssamp-em,efla,chainamp --set n=[48,64] --trials 1 --no-plots";
  for (const i of [1, 2, 3]) succeed(`${line} --shard ${i}/3 --out timed/${i}`);
  // Eight cases and sizes of three solvers each: dealt out one by one, every shard would have eight.
  expect([1, 2, 3].map((i) => text(`timed/${i}/journal.jsonl`).match(/^\{"key"/gm).length)).toEqual([9, 9, 6]);
  write("timed/2/run.json", text("timed/2/run.json").replace(/"cpu": ".*"/, '"cpu": "Z80"'));
  expect(succeed("merge timed --no-plots --out mixed").stderr).toMatch(/different processors \(.*Z80/);
  expect(JSON.parse(text("mixed/run.json")).hardware.cpu).toMatch(/ and Z80$/);
});
