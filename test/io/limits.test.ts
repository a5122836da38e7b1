// The pool fits the limits that the process runs under.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { machineLimits } from "../../src/runs/execute/machine.ts";
import { poolSize } from "../../src/runs/execute/pool.ts";
import { at, BIN, cli, scratch, write } from "../support/files.ts";

function system(name, files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(at(name, path)), { recursive: true });
    write(`${name}/${path}`, `${contents}\n`);
  }
  return machineLimits(at(name));
}

test("a container's quota of processor time binds, in both versions of cgroups, and so does ulimit -v", () => {
  expect(system("second", { "sys/fs/cgroup/cpu.max": "50000 100000" })).toMatchObject({
    cores: 1,
    addressSpace: Infinity,
  });
  expect(system("free", { "sys/fs/cgroup/cpu.max": "max 100000" }).cores).toBe(availableParallelism());
  const limits = system("first", {
    "proc/self/limits": "Max address space         8192000000           unlimited            bytes",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": 100000,
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": 100000,
  });
  expect(limits).toMatchObject({ cores: 1, addressSpace: 8192e6 });
});

test.each([
  { SLURM_MEM_PER_NODE: "1024" },
  { SLURM_MEM_PER_CPU: "512", SLURM_CPUS_ON_NODE: "2" },
  { SLURM_MEM_PER_CPU: "500", SLURM_CPUS_PER_TASK: "1" },
])("the memory of a Slurm job binds, given as %j", (env) => {
  const line = "nmse --solvers ssamp-em --set n=20000 --dry-run --json --jobs 8";
  expect([{}, env].map((one) => JSON.parse(cli(line, { env: one }).stdout).workers > 1)).toEqual([true, false]);
});

test("the pool shrinks to fit the cores, the memory and the address space", () => {
  const size = (jobs, bytes, limits) =>
    poolSize(jobs, bytes, { cores: 6, memory: 16e9, addressSpace: Infinity, ...limits });
  expect([
    size(undefined, 1e6),
    size(8, 1e6),
    size(8, 3e9),
    size(8, 3e9, { memory: 1e9 }),
    size(8, 1e6, { addressSpace: 25e9 }),
  ]).toEqual([6, 8, 3, 1, 2]);
});

test.each(["pt --set n=128 --trials 4 --jobs 8", "segment steps.txt"])(
  "under ulimit -v, %s names a cure that works",
  (line) => {
    write("steps.txt", "0\n0\n0\n5\n5\n5\n");
    const limited = (NODE_OPTIONS) =>
      spawnSync("bash", ["-c", `ulimit -v 8000000; exec "$0" "$1" ${line}`, process.execPath, BIN], {
        cwd: scratch,
        encoding: "utf8",
        env: { ...process.env, NODE_OPTIONS },
      });
    const { status, stdout, stderr } = limited("");
    // Later versions of Node manage by themselves.
    if (status === 0) return expect(stdout).toMatch(/ssamp-em|steps/);
    expect(stderr).not.toMatch(/will resume/);
    const [, cure] = /ulimit -v.*NODE_OPTIONS=(\S+)/.exec(stderr);
    expect(limited(cure).status).toBe(0);
  },
);

describe("a config is counted before it is built", () => {
  const dryRun = (contents) =>
    cli(["pt", "--dry-run", "--config", write("counted.yaml", contents)], { timeout: 60_000 });
  const nested = Array.from({ length: 12 }, (_, k) => `a${k + 1}: &a${k + 1} [${Array(9).fill(`*a${k}`)}]`);

  test.each([
    [["a0: &a0 []", ...nested].join("\n"), /the number of values, with aliases expanded/],
    [Array.from({ length: 90_000 }, (_, k) => `k${k}: 1`).join("\n"), /the number of keys: 90,000 is over/],
    ["n: 64\nn: 65", /keys must be unique at line 2/],
    [
      "search: grid\nmOverN: 0.01:0.01:1\nkOverM: 0.002:0.002:1\ntrials: 1\nsweep: { n: '100:299' }",
      /cells need more than Node's heap/,
    ],
  ])("and refused (%#)", (contents, message) => {
    expect(dryRun(contents)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  test("and an anchor may be used 120 times", () => {
    const solvers = Array.from({ length: 120 }, (_, k) => `  - { <<: *base, label: s${k} }`);
    expect(dryRun(["solvers:", "  - &base { name: ssamp-em }", ...solvers].join("\n")).status).toBe(0);
  });
});
