// Run folders that each earlier release wrote, opened by this one.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { BUNDLED, earlierEdition } from "../../src/io/config/index.ts";
import { StoredResults } from "../../src/runner/results.ts";
import { keyOf } from "../../src/runner/task.ts";
import { VERSION } from "../../src/version.ts";
import { at, cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { COMMANDS, carryOn, copy, frozen, manifestOf, pluginFlag, records } from "../support/frozen.ts";
import { tables } from "../support/runs.ts";

const WITH_TRIALS = ["pt", "nmse", "runtime", "hist"];
const SIMULATIONS = [...WITH_TRIALS, "se"];

/** The paper is judged afresh, so of its comparison only the numbers must stay. */
function measured(folder) {
  const found = tables(folder);
  const numbers = found["comparison.csv"]?.filter(({ kind }) => kind === "number");
  return { ...found, "comparison.csv": numbers?.map(({ verdict: _verdict, evidence: _evidence, ...cells }) => cells) };
}

/** The text of each figure that a page holds. */
const figuresIn = (page) =>
  [...page.matchAll(/data:image\/svg\+xml;base64,([^"]+)/g)].map(([, svg]) => Buffer.from(svg, "base64").toString());

/** For each command, a table that its page shows, and a column of it. */
const SHOWN = {
  pt: ["grid.csv", "k_over_m"],
  nmse: ["iterations.csv", "std_error"],
  runtime: ["runtime.csv", "seconds_per_iteration"],
  se: ["curve.csv", "k_over_m"],
  snp: ["summary.csv", "l1_norm"],
  segment: ["segments.seg", "seg.mean"],
  recover: ["summary.csv", "verdict"],
  compare: ["comparison.csv", "value"],
};

test.each(frozen("finished"))("%s: the report of a finished %s run shows its results", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  succeed(`report ${folder} --figures svg`);
  expect(measured(folder)).toEqual(measured(`${release}/finished/${name}`));

  const { command, config } = manifestOf(folder);
  const page = text(folder, "index.html");
  const figures = figuresIn(page);
  expect(figures.length).toBeGreaterThan(0);
  expect([page.replace(/base64,[^"]+/g, ""), ...figures.map((svg) => svg.replace(/<[^>]*>/g, " "))].join()).not.toMatch(
    /undefined|\[object/,
  );
  for (const { name, label = name } of Array.isArray(config.solvers) ? config.solvers : [])
    expect(figures.join()).toContain(`>${label}`);
  const [table, column] = SHOWN[command] ?? [];
  for (const row of table ? rowsOf(folder, table) : []) expect(page).toContain(`>${row[column]}</td>`);
});

const withdrawn = (stderr) => Number(/(\d+) stored trials were run again/.exec(stderr)?.[1] ?? 0);

/** The stored trials that were wrong, and that are run again. */
const isWrong = (release, { solver }) => release === "0.1.0" && solver === "tvamp-flsa";

function expectOutcomesOf(release, name, folder) {
  const [found, stored] = [folder, `${release}/finished/${name}`].map(tables);
  expect(Object.keys(found)).toEqual(expect.arrayContaining(Object.keys(stored)));
  const outcomes = (rows) =>
    rows
      .filter((row) => !isWrong(release, row))
      .map(({ solver, matrix, n, m, k_over_m, trial, jumps, success }) =>
        [solver, matrix, n, m, k_over_m, trial, jumps, success].join(),
      );
  for (const [file, rows] of Object.entries(stored)) {
    if (file.endsWith("trials.csv")) {
      expect(found[file]).toHaveLength(rows.length);
      expect(outcomes(found[file])).toEqual(outcomes(rows));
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

test.each(frozen("finished"))("%s: the run.json of a stored %s run repeats it", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  succeed(carryOn(folder, name, `fresh-${release}-${name}`));
  expectOutcomesOf(release, name, `fresh-${release}-${name}`);
});

test.each(frozen("unfinished"))("%s: an unfinished %s run resumes, with all its valid trials", (release, name) => {
  const folder = copy(`${release}/unfinished/${name}`);
  const { stderr } = succeed(carryOn(folder, name));
  expectOutcomesOf(release, name, folder);
  if (!SIMULATIONS.includes(manifestOf(folder).command)) return;
  const kept = records(`${release}/unfinished/${name}`) - withdrawn(stderr);
  expect(manifestOf(folder).madeBy).toMatchObject([{ version: release, trials: kept }, { version: VERSION }]);
  expect(stderr).toMatch(`${kept} were made by amp-fd ${release}`);
  expect(manifestOf(folder).notes.join()).toMatch(`${kept} were made by amp-fd ${release}`);
});

test.each(frozen("finished", SIMULATIONS))("%s: a finished %s run grows, and keeps its trials", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  const { trials } = manifestOf(folder).config;
  const { stderr } = succeed(`${carryOn(folder, name)} --trials ${trials + 2}`);
  const [before, after] = [`${release}/finished/${name}`, folder].map((one) => tables(one)["trials.csv"]);
  const valid = before.filter((row) => !isWrong(release, row));
  expect(after).toEqual(expect.arrayContaining(valid.map((row) => expect.objectContaining(row))));
  expect(withdrawn(stderr)).toBe(before.length - valid.length);
  expect(after).toHaveLength((before.length * (trials + 2)) / trials);
  expect(manifestOf(folder).madeBy[0]).toMatchObject({
    version: release,
    trials: records(`${release}/finished/${name}`) - withdrawn(stderr),
  });
});

test.each(frozen("finished", WITH_TRIALS))("%s: the last trial of a %s run is exported as it was", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  const rows = rowsOf(folder, "trials.csv");
  const number = 1 + rows.findLastIndex((row) => !isWrong(release, row));
  // A warning would say that the estimate ends elsewhere than the stored one.
  expect(succeed(`export ${folder} --row ${number} --figures svg${pluginFlag(name)}`).stderr).toBe("");
  expect(text(folder, `trial-${number}`, "trial.svg")).toContain(rows[number - 1].solver);
});

test.each(frozen("finished", SIMULATIONS))("%s: a %s run compares with its repeat in this release", (release, name) => {
  const out = `compared-${release}-${name}`;
  succeed(`compare ${release}/finished/${name} fresh-${release}-${name} --no-plots --out ${out}`);
  expect(rowsOf(out, "configs.csv").map(({ key }) => key)).toContain("amp-fd");
  const rows = rowsOf(out, "comparison.csv").filter((row) => !isWrong(release, row) && row.value !== "");
  const later = rows.filter(({ run }) => run.startsWith("fresh"));
  expect(later).toHaveLength(rows.length / 2);
  for (const { measure, difference } of later.filter((row) => row.measure !== "log2_seconds"))
    expect(Math.abs(difference)).toBeLessThanOrEqual(measure === "final_nmse_db" ? 1 : 0.01);
});

test.each(frozen("shards"))("%s: the shards of a %s run merge", (release, name) => {
  const out = `merged-${release}-${name}`;
  succeed(`merge ${release}/shards/${name} --out ${out} --no-plots${pluginFlag(name)}`);
  // A table may have gained a last column.
  expect(measured(out)).toMatchObject(measured(`${release}/finished/${name}`));
});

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
