// Run folders that each earlier release wrote, opened by this one.
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { BUNDLED, earlierEdition } from "../../src/io/config/index.ts";
import { StoredResults } from "../../src/runner/results.ts";
import { keyOf } from "../../src/runner/task.ts";
import { VERSION } from "../../src/version.ts";
import { at, cli, ROOT, scratch, succeed, text, write } from "../support/files.ts";
import { tables } from "../support/runs.ts";

cpSync(`${ROOT}/test/fixtures/runs/inputs`, scratch, { recursive: true });
const RELEASES = ["0.1.0", "0.2.0"];
for (const release of RELEASES) cpSync(`${ROOT}/test/fixtures/runs/${release}`, at(release), { recursive: true });
const COMMANDS = JSON.parse(text("commands.json"));

/** Each release with each of these commands that it has a folder of. */
const frozen = (names = Object.keys(COMMANDS)) =>
  RELEASES.flatMap((release) =>
    names.filter((name) => (COMMANDS[name].since ?? "") <= release).map((name) => [release, name]),
  );

let copies = 0;
function copy(folder, name = `copy-${++copies}`) {
  cpSync(at(folder), at(name), { recursive: true });
  return name;
}

/** The paper is judged afresh, so of its comparison only the numbers must stay. */
function measured(folder) {
  const found = tables(folder);
  const numbers = found["comparison.csv"]?.filter(({ kind }) => kind === "number");
  return { ...found, "comparison.csv": numbers?.map(({ verdict: _verdict, evidence: _evidence, ...cells }) => cells) };
}

test.each(frozen())("%s: a finished %s run reports", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  succeed(`report ${folder} --figures svg`);
  expect(existsSync(at(folder, "index.html"))).toBe(true);
  expect(measured(folder)).toEqual(measured(`${release}/finished/${name}`));
});

const manifestOf = (...folder) => JSON.parse(text(...folder, "run.json"));
const records = (folder) => text(folder, "journal.jsonl").match(/^\{"key".*\}\n/gm).length;
const withdrawn = (stderr) => Number(/(\d+) stored trials were run again/.exec(stderr)?.[1] ?? 0);
const SIMULATIONS = [
  "adaptive",
  "bundled",
  "grid",
  "nmse",
  "runtime",
  "hist",
  "se",
  "default-nmse",
  "default-runtime",
  "swept",
];

/** Since 0.1.0, matrices are rounded to 16 bits. That can tip a trial on the very edge, and so send a search another way. */
function expectOutcomesOf(release, name, folder) {
  const [found, stored] = [folder, `${release}/finished/${name}`].map(tables);
  expect(Object.keys(found)).toEqual(expect.arrayContaining(Object.keys(stored)));
  const outcome = ({ solver, matrix, n, m, k_over_m, trial, jumps, success }) =>
    [solver, matrix, n, m, k_over_m, trial, jumps, success].join();
  for (const [file, rows] of Object.entries(stored)) {
    if (file.endsWith("trials.csv")) {
      const outcomes = new Set(found[file].map(outcome));
      expect(found[file]).toHaveLength(rows.length);
      expect(rows.filter((row) => outcomes.has(outcome(row))).length).toBeGreaterThanOrEqual(0.75 * rows.length);
    } else if (/estimate|tracks|segments|breakpoints/.test(file)) {
      const near = (row) =>
        Object.fromEntries(
          Object.entries(row).map(([key, cell]) => [
            key,
            typeof cell === "number" ? expect.closeTo(cell, key === "jump_probability" ? 1 : 2) : cell,
          ]),
        );
      expect(found[file]).toEqual(rows.map(near));
    }
  }
}

test.each(frozen())("%s: the run.json of a stored %s run repeats it", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  // The data is no longer where that run read it.
  write(`${folder}/run.json`, text(folder, "run.json").replaceAll("/tmp/frozen", scratch));
  succeed(`${manifestOf(folder).command} --config ${folder}/run.json --out fresh-${release}-${name} --no-plots`);
  expectOutcomesOf(release, name, `fresh-${release}-${name}`);
});

test.each(frozen())("%s: an unfinished %s run resumes", (release, name) => {
  const folder = copy(`${release}/unfinished/${name}`);
  const { stderr } = succeed(`${COMMANDS[name].line} --out ${folder} --no-plots`);
  expectOutcomesOf(release, name, folder);
  if (!SIMULATIONS.includes(name)) return;
  const kept = records(`${release}/unfinished/${name}`) - withdrawn(stderr);
  expect(manifestOf(folder).madeBy).toMatchObject([{ version: release, trials: kept }, { version: VERSION }]);
  expect(stderr).toMatch(`${kept} were made by amp-fd ${release}`);
  expect(manifestOf(folder).notes.join()).toMatch(`${kept} were made by amp-fd ${release}`);
});

test.each(frozen(SIMULATIONS))(
  "%s: a finished %s run grows from its run.json, and keeps its trials",
  (release, name) => {
    const folder = copy(`${release}/finished/${name}`);
    const { command, config } = manifestOf(folder);
    const { stderr } = succeed(
      `${command} --config ${folder}/run.json --trials ${config.trials + 2} --out ${folder} --no-plots`,
    );
    const before = tables(`${release}/finished/${name}`)["trials.csv"];
    // The one erratum so far.
    const isWrong = ({ solver }) => release === "0.1.0" && solver === "tvamp-flsa";
    expect(tables(folder)["trials.csv"]).toEqual(expect.arrayContaining(before.filter((row) => !isWrong(row))));
    expect(withdrawn(stderr)).toBe(before.filter(isWrong).length);
    expect(tables(folder)["trials.csv"].length).toBe((before.length * (config.trials + 2)) / config.trials);
    expect(manifestOf(folder).madeBy[0]).toMatchObject({
      version: release,
      trials: records(`${release}/finished/${name}`) - withdrawn(stderr),
    });
  },
);

test("a bundled config that has changed since still means what it meant to that run", () => {
  const folder = copy("0.1.0/finished/bundled");
  const { stderr } = succeed(`${COMMANDS.bundled.line} --out ${folder} --no-plots`);
  expect(stderr).toMatch("keeps the settings of amp-fd 0.1.0");
  expect(tables(folder)).toEqual(tables("0.1.0/finished/bundled"));
  expect(cli(`${COMMANDS.bundled.line} --seed 2 --out ${folder}`).stderr).toMatch(/holds another run/);
  succeed(`${COMMANDS.bundled.line} --out ${folder} --no-plots --overwrite`);
  expect(manifestOf(folder).config).toMatchObject({ precision: 0.02, searchVersion: 4 });
});

test.each(["default-nmse", "default-runtime"])("so does the command of a %s run, which grows", (name) => {
  const folder = copy(`0.2.0/finished/${name}`);
  const { stderr } = succeed(`${COMMANDS[name].line} --trials 2 --out ${folder} --no-plots`);
  expect(stderr).toMatch(`reused ${records(`0.2.0/finished/${name}`)} finished`);
  expect(manifestOf(folder).config).toEqual({ ...manifestOf(`0.2.0/finished/${name}`).config, trials: 2 });
});

test("a release's edition of a config is the first that was kept after it", () => {
  const edition = (name, release) => earlierEdition(join(BUNDLED, name), release)?.slice(BUNDLED.length);
  expect(edition("nmse.yaml", "0.1.0")).toBe("/earlier/0.1.0/nmse.yaml");
  expect(edition("paper/figure-13.yaml", "0.1.0")).toBe("/earlier/0.2.0/paper/figure-13.yaml");
  expect(edition("gaussian.json", "0.2.0")).toBeUndefined();
});

test("in the default folder, it does so only until that run is finished", () => {
  copy("0.1.0/unfinished/bundled", "results/local/pt-gaussian");
  expect(succeed(`${COMMANDS.bundled.line} --no-plots`).stderr).toMatch(/reused 13 finished/);
  expect(succeed(`${COMMANDS.bundled.line} --no-plots`).stderr).toMatch(
    /replacing the run .* its trials stay in the journal/,
  );
});

test("the default folder keeps its trials too", () => {
  copy("0.1.0/unfinished/adaptive", "results/local/pt-adaptive");
  expect(succeed("pt --config adaptive.yaml --no-plots").stderr).toMatch(
    `reused ${records("0.1.0/unfinished/adaptive")} finished`,
  );
});

test("a run on a user's data is computed again", () => {
  const folder = copy("0.1.0/finished/snp");
  succeed(`${COMMANDS.snp.line} --out ${folder} --no-plots`);
  expect(manifestOf(folder).madeBy).toMatchObject([{ version: VERSION }]);
});

test.each(frozen().filter(([, name]) => COMMANDS[name].shards))("%s: the shards of a %s run merge", (release, name) => {
  const folder = copy(`${release}/shards/${name}`);
  // The data is no longer where the shards read it.
  if (name === "snp")
    for (const i of [1, 2])
      write(`${folder}/${i}/run.json`, text(`${folder}/${i}/run.json`).replace("/tmp/frozen", scratch));
  succeed(`merge ${folder} --out merged-${release}-${name} --no-plots`);
  // A table may have gained a last column.
  expect(measured(`merged-${release}-${name}`)).toMatchObject(measured(`${release}/finished/${name}`));
});

test("a shard that this release finishes merges with the others", () => {
  const folder = copy("0.1.0/unfinished/shard");
  succeed(`${COMMANDS.adaptive.line} --shard 2/3 --out ${folder}`);
  succeed(`merge 0.1.0/shards/adaptive/1 ${folder} 0.1.0/shards/adaptive/3 --out mixed --no-plots`);
  expect(manifestOf("mixed").madeBy).toMatchObject([{ version: "0.1.0" }, { version: VERSION }]);
  expectOutcomesOf("0.1.0", "adaptive", "mixed");
});

test("so does one that this release begins, though it searches in a new way", () => {
  succeed(`${COMMANDS.adaptive.line} --shard 2/3 --out new-shard`);
  expect(manifestOf("new-shard").config.searchVersion).toBe(4);
  const { stderr } = succeed("merge new-shard 0.1.0/shards/adaptive/1 0.1.0/shards/adaptive/3 --out unlike --no-plots");
  expect(stderr).toMatch("searched in different ways");
  expectOutcomesOf("0.1.0", "adaptive", "unlike");
});

test("a part of a reproduction keeps the settings that it was begun with, and grows", () => {
  const folder = copy("0.1.0/unfinished/reproduce");
  const part = `${folder}/table-3/run.json`;
  write(part, text(part).replace('"maxIterations": 2000', '"maxIterations": 30'));
  for (const trials of [6, 7]) {
    const { stderr } = succeed(`reproduce --config ${folder}/run.json --trials ${trials} --out ${folder} --no-plots`);
    expect(stderr).toMatch("table-3 keeps the settings of amp-fd 0.1.0");
    expect(manifestOf(folder, "table-3").config).toMatchObject({ maxIterations: 30, trials });
  }
});

test("only an erratum keeps a stored result from being reused", async () => {
  mkdirSync(at("errata"));
  const task = (input, fixedIn) => ({
    journalAs: "task",
    input,
    erratum: fixedIn && { fixedIn, fault: "it was wrong" },
  });
  const lines = [
    { journal: 1, numerics: "other", version: "0.0.9" },
    ...[1, 2, 3].map((k) => ({ key: keyOf(task(k)), result: "old" })),
  ];
  write("errata/journal.jsonl", lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
  for (const withdrawn of [[["before version 0.0.10, it was wrong", 1]], []]) {
    const stored = new StoredResults(at("errata"), [], []);
    const answers = [task(1), task(2, "0.0.9"), task(3, "0.0.10")].map((one) =>
      stored.answer(one, { run: async () => "new" }),
    );
    expect((await Promise.all(answers)).map(({ result }) => result)).toEqual(["old", "old", "new"]);
    expect([...stored.withdrawn]).toEqual(withdrawn);
    stored.close();
  }
});

test("a journal of a later format is refused, and left as it is", () => {
  const folder = copy("0.1.0/unfinished/grid");
  const later = text(folder, "journal.jsonl").replace('"journal":1', '"journal":2');
  write(`${folder}/journal.jsonl`, later);
  expect(cli(`${COMMANDS.grid.line} --out ${folder}`).stderr).toMatch(/journal.jsonl has format 2/);
  expect(text(folder, "journal.jsonl")).toBe(later);
});

test("a folder of a later format is refused", () => {
  const folder = copy("0.1.0/finished/grid");
  write(`${folder}/run.json`, text(folder, "run.json").replace('"formatVersion": 1', '"formatVersion": 99'));
  expect(cli(`report ${folder}`).stderr).toMatch(/newer amp-fd/);
});
