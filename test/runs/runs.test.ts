// Runs that are interrupted, resumed, sharded and guarded, through the real command.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, mkdirSync, statSync, utimesSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { at, BIN, cli, FRESH, ROOT, rowsOf, scratch, startCli, succeed, text, write } from "../support/files.ts";
import { tables } from "../support/runs.ts";

write(
  "small.yaml",
  "n: 96\nmOverN: [0.3, 0.6]\ntrials: 12\nmaxIterations: 200\npilotTrials: 1\nsolvers: [ssamp-em, {name: tvamp-condat, tau: [0.7, 1.2]}]",
);
const SMALL = "pt --config small.yaml --no-plots";
const LONG = "pt --solvers ssamp-em --set n=300 --set mOverN=[0.4,0.6] --trials 60 --no-plots";

async function startAndWait(folder) {
  const child = startCli(`${LONG} --out ${folder}`);
  while (!existsSync(at(folder, "journal.jsonl")) || statSync(at(folder, "journal.jsonl")).size < 2000) await sleep(5);
  return child;
}

beforeAll(() => {
  succeed(`${SMALL} --out whole --jobs 1`, FRESH);
  succeed(`${LONG} --out unbroken`);
});

test("results do not depend on the number of workers, or on the other solvers", () => {
  succeed(`${SMALL} --out three --jobs 3`, FRESH);
  expect(tables("three")).toEqual(tables("whole"));
  succeed(`${SMALL} --out alone --solvers ssamp-em`);
  expect(rowsOf("alone", "curve.csv")).toEqual(
    rowsOf("whole", "curve.csv").filter(({ solver }) => solver === "ssamp-em"),
  );
  succeed(`${SMALL} --out reseeded --seed 2`);
  expect(tables("reseeded")["trials.csv"]).not.toEqual(tables("whole")["trials.csv"]);
});

test("timed solvers take turns, so that a drift in speed touches them alike", () => {
  const solvers = Array.from({ length: 10 }, (_, k) => ({ name: "efla", label: `s${k}`, ratio: 1e-3 * (k + 1) }));
  write(
    "turns.json",
    JSON.stringify({ n: 200, trials: 3, maxIterations: 2, cases: [{ kOverM: 0.3, mOverN: 0.5 }], solvers }),
  );
  succeed("runtime --config turns.json --out turns --no-plots");
  const inOrderRun = [...text("turns/journal.jsonl").matchAll(/"jumps":(\d+)/g)].map(([, jumps]) => Number(jumps));
  const byTrial = rowsOf("turns/trials.csv")
    .slice(0, 3)
    .map(({ jumps }) => jumps);
  expect(new Set(byTrial).size).toBe(3);
  expect(inOrderRun).toEqual(byTrial.flatMap((jumps) => solvers.map(() => jumps)));
});

test.each([
  ["SIGKILL", null],
  ["SIGINT", 130],
])("a run ended by %s resumes to the same bytes", async (signal, code) => {
  const child = await startAndWait(signal);
  child.kill(signal);
  expect((await once(child, "exit"))[0]).toBe(code);
  expect(existsSync(at(signal, "curve.csv"))).toBe(false);
  appendFileSync(at(signal, "journal.jsonl"), '{"key":"torn","resu');
  expect(succeed(`${LONG} --out ${signal}`).stderr).toMatch(/reused \d+ finished trials/);
  expect(tables(signal)).toEqual(tables("unbroken"));
  // The digest of trials.csv depends on its seconds.
  const [resumed, unbroken] = [signal, "unbroken"].map((one) => text(one, "run.json").replace(/"trials.csv": .*/, ""));
  expect(resumed).toBe(unbroken);
  expect(text(signal, "journal.jsonl")).not.toMatch(/torn/);
});

test("a full disk is explained, and the run resumes", () => {
  const full = spawnSync("sh", ["-c", `ulimit -f 8; exec "$0" "$1" ${SMALL} --out full`, process.execPath, BIN], {
    cwd: scratch,
    encoding: "utf8",
  });
  expect([full.status, full.stderr]).toEqual([2, expect.stringMatching(/no room to write.*will resume/)]);
  succeed(`${SMALL} --out full`);
  expect(tables("full")).toEqual(tables("whole"));
});

test("a second live process is kept out", async () => {
  const child = await startAndWait("busy");
  child.kill("SIGSTOP");
  const second = cli(`${LONG} --out busy`);
  child.kill("SIGKILL");
  expect([second.status, second.stderr]).toEqual([2, expect.stringMatching(`in use by process ${child.pid}`)]);
});

test("a lock that may be stale is named, and lapses", () => {
  mkdirSync(at("locked"));
  const lock = write("locked/.lock.1.1.elsewhere", "");
  expect(cli(`${SMALL} --out locked`).stderr).toMatch("remove its lock, locked/.lock.1.1.elsewhere");
  utimesSync(lock, 0, 0);
  succeed(`${SMALL} --out locked`);
});

test("raising the trials reuses what is there", () => {
  succeed(`${SMALL} --out raised --trials 7`);
  expect(succeed(`${SMALL} --out raised`).stderr).toMatch(/reused 44 finished/); // 4 x 7 scored, and 16 pilots
  expect(tables("raised")).toEqual(tables("whole"));
});

test("a chosen folder is never mixed or overwritten unasked; the default one just works", () => {
  succeed(`${SMALL} --out kept`);
  for (const change of ["--seed 2", "--trials 5", "--shard 1/2"])
    expect(cli(`${SMALL} --out kept ${change}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/holds another run.*--overwrite/),
    });
  expect(tables("kept")).toEqual(tables("whole"));
  succeed(`${SMALL} --out kept --solvers ssamp-em --overwrite`);
  expect(Object.keys(tables("kept"))).not.toContain("choices.csv");

  mkdirSync(at("mine"));
  write("mine/curve.csv", "precious");
  expect([cli(`${SMALL} --out mine`).status, text("mine/curve.csv")]).toEqual([2, "precious"]);

  succeed(`${SMALL} --seed 2`);
  succeed(SMALL);
  expect(tables("results/local/pt-small")).toEqual(tables("whole"));
});

test.each([
  ["adaptive", ""],
  ["grid", " --set search=grid --set kOverM=0.1:0.2:0.9 --trials 3"],
])("shards of a %s run merge into the tables of a local one", (name, flags) => {
  succeed(`${SMALL}${flags} --out ${name}`);
  for (const i of [1, 2, 3]) succeed(`${SMALL}${flags} --shard ${i}/3 --out ${name}-parts/${i}`);
  succeed(`merge ${name}-parts --out ${name}-merged --no-plots`);
  expect(tables(`${name}-merged`)).toEqual(tables(name));
});

test("missing, repeated and foreign shards are named", () => {
  succeed(`${SMALL} --shard 1/3 --out one`);
  succeed(`${SMALL} --shard 2/3 --out foreign --seed 5`);
  const { status, stderr } = cli("merge one one foreign --out never");
  expect([status, existsSync(at("never"))]).toEqual([2, false]);
  expect(stderr).toMatch(
    /shard 1\/3 is repeated.*\n.*foreign does not belong.*differs in seed\n.*missing shards 2\/3, 3\/3/,
  );
  expect(cli(`${SMALL} --shard 0/3`).stderr).toMatch(/1 <= i <= n/);
});

test("the pool outlives a dead worker, and runs a timed task alone", () => {
  write(
    "work.mjs",
    `
    import { existsSync, writeFileSync } from "node:fs";
    export function die(marker) { if (existsSync(marker)) return "recovered"; writeFileSync(marker, ""); process.exit(1); }
    export function company(counter) { const before = Atomics.add(counter, 0, 1); Atomics.wait(counter, 1, 0, 30); return Math.max(before, Atomics.sub(counter, 0, 1) - 1); }`,
  );
  const script = write(
    "drive.mjs",
    `
    import { Pool } from "${pathToFileURL(`${ROOT}/dist/runs/execute/pool.js`)}";
    import { company, die } from "./work.mjs";
    const [pool, module, input] = [new Pool(2), new URL("work.mjs", import.meta.url).href, new Int32Array(new SharedArrayBuffer(8))];
    const recovered = await pool.run({ module, work: die, input: "marker" });
    const seen = await Promise.all(Array.from({ length: 30 }, (_, k) => pool.run({ module, work: company, input, timed: k % 5 === 4 })));
    console.log(recovered, seen.filter((_, k) => k % 5 === 4).join(""));
    await pool.close();`,
  );
  expect(spawnSync(process.execPath, [script], { cwd: scratch, encoding: "utf8" }).stdout).toBe("recovered 000000\n");
});
