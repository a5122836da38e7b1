// The library's `run`, from a program that imports the built package.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { at, ROOT, scratch, succeed, write } from "./support/files.ts";
import { tables } from "./support/runs.ts";

for (const folder of ["node_modules", "tmp", "empty"]) mkdirSync(at(folder));
symlinkSync(ROOT, at("node_modules/amp-fd"));

const CONFIG = { command: "pt", n: 96, mOverN: [0.5], trials: 20, maxIterations: 200, solvers: ["ssamp-em"] };
write("pt.json", JSON.stringify(CONFIG));

/** Returns what the body returns. The library prints nothing, so the output is that alone. */
function program(body, cwd = scratch) {
  const file = write(
    "program.mjs",
    `import { InputError, run } from "amp-fd"; const config = ${JSON.stringify(CONFIG)};
    console.log(JSON.stringify(await (async () => { ${body} })()));`,
  );
  const env = { ...process.env, TMPDIR: at("tmp") };
  const { stdout, stderr } = spawnSync(process.execPath, [file], { cwd, env, encoding: "utf8" });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

let printed = {};
beforeAll(() => {
  printed = JSON.parse(succeed("pt --config pt.json --out cli --no-plots --json").stdout);
});

test("run returns what --json prints, and with no out leaves nothing on disk", () => {
  const { out: _out, ...rest } = printed;
  expect(program("return run(Object.freeze(config))", at("empty"))).toEqual(rest);
  expect([...readdirSync(at("empty")), ...readdirSync(at("tmp"))]).toEqual([]);
});

test("an aborted run rejects, and resumes with its progress reported", () => {
  const [name, last] = program(`
    const stop = new AbortController();
    const first = run(config, { out: "stopped", signal: stop.signal, onProgress: ({ done }) => done === 7 && stop.abort() });
    const { name } = await first.catch((error) => error);
    let last;
    await run(config, { out: "stopped", onProgress: (progress) => { last = progress; } });
    return [name, last];`);
  expect([name, last]).toMatchObject(["AbortError", { part: "pt", done: 20, total: 20 }]);
  expect(last.reused >= 7 && last.reused < 20).toBe(true);
  expect(tables("stopped")).toEqual(tables("cli"));
  expect(existsSync(at("stopped/curve.svg"))).toBe(true);
});

test("segment takes each sample as a task, on as many workers as there are", () => {
  const data = JSON.stringify(`${ROOT}/test/fixtures/runs/inputs/simulated-tracks.csv`);
  const [seen, { workers }] = program(`
    const [seen, track] = [[], { command: "segment", data: ${data} }];
    await run(track, { onProgress: ({ done, total, tasks }) => seen.push([done, total, tasks].join(" ")) });
    return [seen, await run(track, { dryRun: true, jobs: 8 })];`);
  expect([seen, workers]).toEqual([["0 2 samples", "1 2 samples", "2 2 samples"], 2]);
});

test("a reproduction and a forecast run the same way", () => {
  const [paper, forecast] = program(`return [
    await run({ command: "reproduce", only: ["table-3"], solvers: ["ssamp-em"], trials: 2, set: ["n=64"] }),
    await run(config, { dryRun: true })]`);
  expect(paper.tables.comparison[0]).toMatchObject({ source: "table-3", paper: 60 });
  expect(forecast).toMatchObject({ trials: 20, config: { seed: 1 } });
});

test("bad input is an InputError that names its cause", () => {
  const messages = program(`
    const fault = (...given) => run(...given).then(() => "ran", (error) => error instanceof InputError && error.message);
    const busy = run(config, { out: "busy", plots: false });
    const faults = [fault(), fault({ command: "tp" }), fault({ ...config, trails: 1 }), fault({ ...config, n: () => 1 }),
      fault(config, { job: 2 }), fault(config, { shard: { index: 1, count: 2 } }), fault(config, { out: "busy" })];
    await busy;
    return Promise.all(faults);`);
  const causes = [/is required/, /did you mean "pt"/, /"trials"/, /n: expected/, /"jobs"/, /need out/, /in use/];
  expect(messages).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});

test("a misspelt solver, option, key, table or column does not compile", () => {
  const wrong = [
    'run({ command: "pt", solvers: ["ssamp"] })',
    'run({ command: "pt", solvers: [{ name: "efla", lamda: 1 }] })',
    'run({ command: "pt", solvers: [{ name: "ssamp-em", lambda: 1 }] })',
    'run({ command: "pt", matrix: { type: "gaussian", bandwidth: 1 } })',
    'run({ command: "pt", trails: 5 })',
    'run({ command: "nmse", mOverN: 0.5 })',
    'run({ command: "tp" })',
    'run({ command: "segment" })',
    'run({ command: "recover", matrix: "H", measurements: "y", solver: "elfa" })',
    'run({ command: "reproduce", solvers: ["elfa"] })',
    'run({ command: "pt" }, { job: 2 })',
    "tables.curves",
    "tables.curve[0].k",
  ];
  write(
    "typed.mts",
    `import { run, type RunConfig } from "amp-fd";
    const { tables } = await run({ command: "pt", n: "16^2", mOverN: [0.5], matrix: ["dct", { type: "toeplitz", bandwidth: 1 }],
      solvers: ["ssamp-em", { name: "efla", label: "mine", ratio: [1e-3, "10.^(-5:-4)"] }] }, { jobs: 2 });
    const stored: RunConfig<"nmse"> = { command: "nmse", cases: [{ kOverM: 0.1, mOverN: 0.5 }] };
    export const found: [number, string, number, number] = [tables.curve[0].k_over_m, tables.curve[0].solver,
      (await run(stored)).tables.iterations[0].reached, (await run(stored, { dryRun: true })).seconds];
    ${wrong.map((line) => `// @ts-expect-error\n${line};`).join("\n")}`,
  );
  const flags = "--strict --noEmit --module nodenext --target es2022 typed.mts".split(" ");
  const { status, stdout } = spawnSync(`${ROOT}/node_modules/.bin/tsc`, flags, { cwd: scratch, encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});
