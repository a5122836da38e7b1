import { readFileSync } from "node:fs";
// Run folders that each earlier release wrote, opened by this one.
import { VERSION } from "../../src/base/version.ts";
import { cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { COMMANDS, carryOn, copy, frozen, manifestOf, pluginFlag, records } from "../support/frozen.ts";
import { tables } from "../support/runs.ts";

const WITH_TRIALS = ["pt", "nmse", "runtime", "hist"];
const SIMULATIONS = [...WITH_TRIALS, "se"];

/** The paper is judged afresh, so of its comparison only the numbers must stay. */
function measured(folder) {
  // The options now state the weight that was the default.
  const found = JSON.parse(JSON.stringify(tables(folder)).replace(/lambdaFactor=1( |(?="))/g, ""));
  const numbers = found["comparison.csv"]?.filter(({ kind, ours }) => kind === "number" && ours !== "NaN");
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

const trialsByVersion = (folder) =>
  Object.fromEntries(manifestOf(folder).madeBy.map(({ version, trials }) => [version, trials]));
const isTimed = (folder) => manifestOf(folder).command === "runtime";
const withdrawn = (stderr) => Number(/(\d+) stored trials were run again/.exec(stderr)?.[1] ?? 0);

/** The stored trials that were wrong, and that are run again. */
const isWrong = (release, { solver }) => (release === "0.1.0" && solver === "tvamp-flsa") || solver === "pausing";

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
      expect(found[file]).toMatchObject(rows.map(near));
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
  if (isTimed(folder)) expect(stderr).toMatch("every trial is timed afresh");
  if (isTimed(folder) || !SIMULATIONS.includes(manifestOf(folder).command)) return;
  const kept = records(`${release}/unfinished/${name}`) - withdrawn(stderr);
  expect(trialsByVersion(folder)).toEqual({ [release]: kept, [VERSION]: expect.any(Number) });
  expect(manifestOf(folder).notes.join()).toMatch(RegExp(`${kept} (were made )?by amp-fd ${release}`));
});

test("the stored folder of an image refuses another file of data", () => {
  const folder = copy("0.3.0/finished/recover-image");
  write("other-views.csv", readFileSync(manifestOf(folder).config.sinogram, "utf8"));
  expect(cli(`${carryOn(folder, "recover-image")} --sinogram other-views.csv`).stderr).toMatch("differs in sinogram");
});

test.each(frozen("finished", SIMULATIONS))("%s: a finished %s run grows, and keeps its trials", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  const { trials } = manifestOf(folder).config;
  const { stderr } = succeed(`${carryOn(folder, name)} --trials ${trials + 2}`);
  const [before, after] = [`${release}/finished/${name}`, folder].map((one) => tables(one)["trials.csv"]);
  expect(after).toHaveLength((before.length * (trials + 2)) / trials);
  if (isTimed(folder)) {
    // Times are taken afresh, and the stored ones are kept.
    expect(trialsByVersion(folder)[VERSION]).toBe(after.length);
    expect(text(/are now in (\S+)/.exec(stderr)[1], "runtime.csv")).toBe(
      text(release, "finished", name, "runtime.csv"),
    );
    return;
  }
  const valid = before.filter((row) => !isWrong(release, row));
  // The options now state the weight that was the default.
  expect(after).toEqual(
    expect.arrayContaining(valid.map(({ options: _options, ...row }) => expect.objectContaining(row))),
  );
  expect(withdrawn(stderr)).toBe(before.length - valid.length);
  expect(trialsByVersion(folder)[release]).toBe(records(`${release}/finished/${name}`) - withdrawn(stderr));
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
  // A threshold moves a little where today's fit has the ranks of energy, and the stored one had none.
  for (const { measure, difference } of later.filter((row) => row.measure !== "log2_seconds"))
    expect(Math.abs(difference)).toBeLessThanOrEqual(measure === "final_nmse_db" ? 1 : 0.1);
});

test.each(frozen("shards"))("%s: the shards of a %s run merge", (release, name) => {
  const out = `merged-${release}-${name}`;
  succeed(`merge ${release}/shards/${name} --out ${out} --no-plots${pluginFlag(name)}`);
  // A table may have gained a last column. The plug-in's run holds wrong trials, which the merge runs again.
  if (name === "plugin") expect(rowsOf(out, "iterations.csv").map(({ reached }) => reached)).toEqual([4, 4]);
  else expect(measured(out)).toMatchObject(measured(`${release}/finished/${name}`));
});

test("a command that now means another run is refused, with the line that goes on with the stored one", () => {
  const folder = copy("0.1.0/unfinished/shard");
  const { status, stderr } = cli(`${COMMANDS.adaptive.line} --shard 2/3 --out ${folder}`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/holds another run/)]);
  expect(succeed(/amp-fd (pt .*)/.exec(stderr)[1]).stderr).toMatch(`reused ${records("0.1.0/unfinished/shard")} `);

  succeed(`merge 0.1.0/shards/adaptive/1 ${folder} 0.1.0/shards/adaptive/3 --out mixed --no-plots`);
  expect(Object.keys(trialsByVersion("mixed")).sort()).toEqual(["0.1.0", VERSION]);
  expectOutcomesOf("0.1.0", "adaptive", "mixed");
});

test.each(["0.1.0", "0.2.0", "0.3.0"])(
  "%s: a run that has been reported still goes on with its own trials",
  (release) => {
    const folder = copy(`${release}/finished/adaptive`);
    succeed(`report ${folder} --figures svg`);
    succeed(carryOn(folder, "adaptive"));
    expect(trialsByVersion(folder)).toEqual({ [release]: records(`${release}/finished/adaptive`) });
  },
);

test.each([
  [1, "0.1.0"],
  [2, "0.2.0"],
  [4, "0.3.0"],
])("a user's config with searchVersion: %i gives the trials of %s, with a note", (searchVersion, release) => {
  write("versioned.yaml", `${text("adaptive.yaml")}searchVersion: ${searchVersion}`);
  const { stderr } = succeed(`pt --config versioned.yaml --no-plots --out versioned-${release}`);
  expect(stderr).toMatch("versioned.yaml has searchVersion");
  expectOutcomesOf(release, "adaptive", `versioned-${release}`);
});

test("a run on a user's data is computed again", () => {
  const folder = copy("0.1.0/finished/snp");
  succeed(`${COMMANDS.snp.line} --out ${folder} --no-plots`);
  expect(manifestOf(folder).madeBy).toMatchObject([{ version: VERSION }]);
});

test("a merge runs the trials that its shards lack, and says how many", () => {
  const folder = copy("0.3.0/shards/grid");
  write(`${folder}/1/journal.jsonl`, text(folder, "1/journal.jsonl").replace(/(\{"key".*\n){2}$/, ""));
  expect(succeed(`merge ${folder} --out completed --no-plots`).stderr).toMatch("the shards lacked 2 trials");
  expectOutcomesOf("0.3.0", "grid", "completed");
});

test("a part of a reproduction keeps the settings that it was begun with, and grows", () => {
  const folder = copy("0.1.0/unfinished/reproduce");
  const part = `${folder}/table-3/run.json`;
  write(part, text(part).replace('"maxIterations": 2000', '"maxIterations": 30'));
  for (const trials of [6, 7]) {
    const { stderr } = succeed(`reproduce --config ${folder}/run.json --trials ${trials} --out ${folder} --no-plots`);
    expect(stderr).toMatch("table-3 keeps the settings that it was begun with");
    expect(manifestOf(folder, "table-3").config).toMatchObject({ maxIterations: 30, trials });
  }
});

test("a journal of a later format is refused, and left as it is", () => {
  const folder = copy("0.1.0/unfinished/grid");
  const later = text(folder, "journal.jsonl").replace('"journal":1', '"journal":2');
  write(`${folder}/journal.jsonl`, later);
  expect(cli(carryOn(folder, "grid")).stderr).toMatch(/journal.jsonl has format 2/);
  expect(text(folder, "journal.jsonl")).toBe(later);
});

test("a folder of a later format is refused", () => {
  const folder = copy("0.1.0/finished/grid");
  write(`${folder}/run.json`, text(folder, "run.json").replace('"formatVersion": 1', '"formatVersion": 99'));
  for (const line of [`report ${folder}`, `pt --config ${folder}/run.json`])
    expect(cli(line).stderr).toMatch(/newer amp-fd/);
});

test.each(frozen("finished", ["pt"]))("%s: a stored %s run keeps the criterion that it had", (release, name) => {
  const folder = copy(`${release}/finished/${name}`);
  expect(text(folder, "run.json")).not.toContain("criterion");
  expect(succeed(carryOn(folder, name)).stdout).toContain("(criterion: nmse)");
});

test("a stored run keeps the weights that it had, and lends no trials to today's default", () => {
  succeed(carryOn("0.3.0/finished/weights", "weights", "reweighted"));
  const [again, stored] = ["reweighted", "0.3.0/finished/weights"].map((folder) => rowsOf(folder, "trials.csv"));
  expect(again.map(({ nmse_db }) => nmse_db)).toEqual(stored.map(({ nmse_db }) => nmse_db));
  expect(new Set(again.map(({ options }) => /ratio=\S+|lambdaFactor=\S+/.exec(options)[0]))).toEqual(
    new Set(["ratio=0.001", "lambdaFactor=1"]),
  );

  succeed(`${COMMANDS.weights.line} --reuse 0.3.0/finished/weights --no-plots --out falling`);
  // Only EFLA's first case states a weight. It has three trials, and a pilot for each of two candidates.
  expect(trialsByVersion("falling")).toEqual({ "0.3.0": 5, [VERSION]: 11 });
});
