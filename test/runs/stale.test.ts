// Stored trials are reused only while they would come out the same, and times only beside those taken with them.
import { cpSync, existsSync, rmSync } from "node:fs";
import { at, cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { tables } from "../support/runs.ts";

/** Each call is logged. `gain` is JavaScript that may use the trial's `seed`, and the `data` that the file reads as it loads. */
const plugin = (gain) =>
  write(
    "mine.mjs",
    `import { appendFileSync, readFileSync } from "node:fs";
    const data = JSON.parse(readFileSync("data.json", "utf8"));
    export const solvers = { mine: { start({ H, y, seed }) {
      appendFileSync("calls", seed + "\\n");
      const gain = ${gain};
      return { estimate: H.adjoint(y).map((v) => gain * v), step: () => "converged" };
    } } };`,
  );

// With a gain of 0.3 every trial is within this loose target, and with none it fails.
write("loose.yaml", "n: 64\ntrials: 8\nsuccessNmse: 0.99\ncases: [{ kOverM: 0.2, mOverN: 0.5 }]");
const NMSE = "nmse --config loose.yaml --plugin mine.mjs --solvers ssamp-em,mine --no-plots";
const AFRESH = /all trials of \S+mine.mjs are run afresh, because a stored one came out otherwise/;

/** Runs the command, and also returns how many trials the plug-in ran. */
function counting(line) {
  write("calls", "");
  return { ...succeed(line), calls: text("calls").split("\n").length - 1 };
}

function expectFresh(folder, line = NMSE) {
  succeed(`${line} --out fresh --overwrite`);
  expect(tables(folder)["trials.csv"]).toEqual(tables("fresh")["trials.csv"]);
}

const editManifest = (folder, change) =>
  write(`${folder}/run.json`, JSON.stringify(change(JSON.parse(text(folder, "run.json")))));

/** Leaves a folder as a kill would, with all but its last trials. */
function unfinish(folder) {
  editManifest(folder, (manifest) => ({ ...manifest, complete: false }));
  write(`${folder}/journal.jsonl`, text(folder, "journal.jsonl").replace(/(.*\n){3}$/, ""));
}

beforeEach(() => {
  for (const folder of ["results", "out", "other", "parts"]) rmSync(at(folder), { recursive: true, force: true });
  write("data.json", "0.3");
  plugin("data");
});

describe("a plug-in's stored trials", () => {
  test("are reused once two of them have come out the same", () => {
    expect(counting(`${NMSE} --out out`).calls).toBe(8);
    const before = text("out/trials.csv");
    expect(counting(`${NMSE} --out out`)).toMatchObject({ calls: 2, stderr: expect.stringMatching("reused 16 ") });
    expect(text("out/trials.csv")).toBe(before);
  });

  test("are all run afresh when its data has changed, with a note, and CI's check then fails", () => {
    const line = `${NMSE} --set expect=[{"table":"iterations","column":"reached","equals":8}] --json`;
    succeed(line);
    const before = tables("results/local/nmse-loose");
    write("data.json", "0");
    const { status, stdout, stderr } = cli(line);
    expect([status, JSON.parse(stdout).notes.join()]).toEqual([1, expect.stringMatching(AFRESH)]);
    expect(stderr).toMatch("reused 8 ");
    expectFresh("results/local/nmse-loose");
    expect(tables(/moved the earlier run in \S+ to (\S+)/.exec(stderr)[1])).toEqual(before);
    expect(counting(NMSE)).toMatchObject({ calls: 2, stderr: expect.not.stringMatching(AFRESH) });
  });

  test.each([
    ["its one success", 0, 0.3, 0.35, 3],
    ["its one failure", 0.3, 0, -0.1, 3],
    ["the last of its successes", 0.3, 0.3, 0.35, 7],
  ])("are run afresh when only %s has changed", (_, usual, before, after, place) => {
    counting(`${NMSE} --out other --jobs 1`);
    plugin(`seed === ${text("calls").split("\n")[place]} ? data : ${usual}`);
    write("data.json", String(before));
    succeed(`${NMSE} --out out`);
    write("data.json", String(after));
    expect(succeed(`${NMSE} --out out`).stderr).toMatch(AFRESH);
    expectFresh("out");
  });

  test("leave the earlier tables in a named folder's kept/", () => {
    succeed(`${NMSE} --out out`);
    const before = tables("out");
    write("data.json", "0");
    const kept = /the earlier results in out are now in (\S+)/.exec(succeed(`${NMSE} --out out --trials 9`).stderr)[1];
    expect(tables(kept)).toEqual(before);
    succeed(`report ${kept} --figures svg`);
  });

  test("are checked when they come from another folder, even beside sound ones", () => {
    succeed(`${NMSE} --out other --trials 5`);
    write("data.json", "0.35");
    succeed(`${NMSE} --out out --trials 2`);
    succeed(`${NMSE} --out parts`);
    expect(succeed(`${NMSE} --out out --reuse other --reuse parts`).stderr).toMatch(AFRESH);
    expectFresh("out");
  });

  test("stay withdrawn, though the run that withdrew them did not ask for them", () => {
    succeed(`${NMSE} --out other`);
    write("data.json", "0.35");
    succeed(`${NMSE} --out out --trials 2 --overwrite`);
    cpSync(at("other/journal.jsonl"), at("out/journal.jsonl"));
    succeed(`${NMSE} --out out --trials 2`);
    expect(counting(`${NMSE} --out out`)).toMatchObject({ calls: 2 + 6, stderr: expect.not.stringMatching(AFRESH) });
    expectFresh("out");
  });

  test("are checked for a plug-in's matrix too", () => {
    write(
      "masks.mjs",
      `import { readFileSync } from "node:fs";
      const density = Number(readFileSync("data.json", "utf8"));
      export const matrices = { masks: { create: ({ rows, cols }, _, random) =>
        Array.from({ length: rows }, () => Array.from({ length: cols }, () => (random.uniform() < density) * random.sign())) } };`,
    );
    const line = "nmse --config loose.yaml --plugin masks.mjs --solvers ssamp-em --set matrix=masks --no-plots";
    succeed(`${line} --out out`);
    write("data.json", "0.9");
    expect(succeed(`${line} --out out`).stderr).toMatch("masks.mjs are run afresh");
    expectFresh("out", line);
  });

  test("let an unfinished run resume, even if the plug-in never repeats itself", () => {
    plugin("Math.random()");
    succeed(`${NMSE} --out out --jobs 1`);
    unfinish("out");
    expect(succeed(`${NMSE} --out out`).stderr).toMatch("reused 13 ");
    expect(succeed(`${NMSE} --out out`).stderr).toMatch(AFRESH);
  });

  test("are run afresh in an unfinished run too, if its data has changed", () => {
    succeed(`${NMSE} --out out --jobs 1`);
    unfinish("out");
    write("data.json", "0.35");
    expect(succeed(`${NMSE} --out out`).stderr).toMatch(AFRESH);
    expectFresh("out");
  });

  test("merge unchecked, and the shards' take the place of the folder's own", () => {
    succeed(`${NMSE} --out out`);
    write("data.json", "0.35");
    for (const i of [1, 2]) succeed(`${NMSE} --shard ${i}/2 --out parts/${i}`);
    expect(counting("merge parts --plugin mine.mjs --no-plots --out out").calls).toBe(0);
    expectFresh("out");
  });
});

describe("times", () => {
  const RUNTIME = 'runtime --set n=[64] --set cases=[{"kOverM":0.1,"mOverN":0.5}] --no-plots --trials 2 --solvers';
  const seconds = (folder) =>
    rowsOf(folder, "trials.csv").flatMap((row) => (row.solver === "ssamp-em" && row.trial <= 2 ? row.seconds : []));

  test("are kept through a repeat, more trials, and another order of the solvers", () => {
    succeed(`${RUNTIME} ssamp-em,chainamp --out out`);
    const before = seconds("out");
    for (const more of ["ssamp-em,chainamp", "chainamp,ssamp-em --trials 3"])
      expect(succeed(`${RUNTIME} ${more} --out out`).stderr).toMatch("reused 4 ");
    expect([seconds("out"), existsSync(at("out/kept"))]).toEqual([before, false]);
  });

  const moved = (manifest) => ({ ...manifest, hardware: { ...manifest.hardware, cpu: "Z80" } });
  const changes = [
    ["has gained a solver", "ssamp-em,chainamp", (manifest) => manifest],
    ["another processor, Z80", "ssamp-em", moved],
    ["another build of amp-fd, 0.0.9", "ssamp-em", (manifest) => ({ ...manifest, version: "0.0.9" })],
    ["another processor", "ssamp-em", (manifest) => moved({ ...manifest, complete: false })],
  ];

  test.each(changes)("are all taken afresh: %s", (reason, solvers, change) => {
    succeed(`${RUNTIME} ssamp-em --out out`);
    editManifest("out", change);
    const before = seconds("out");
    const { stderr } = succeed(`${RUNTIME} ${solvers} --out out`);
    expect(stderr).toMatch(RegExp(`every trial is timed afresh, because .*${reason}`));
    expect([stderr.includes("reused"), seconds("out")]).toEqual([false, expect.not.arrayContaining(before)]);
    expect(succeed(`${RUNTIME} ${solvers} --out out`).stderr).toMatch(/^[^\n]*reused \d/);
  });

  test.each(changes)("are not borrowed: %s", (_, solvers, change) => {
    succeed(`${RUNTIME} ssamp-em --out other`);
    editManifest("other", change);
    expect(succeed(`${RUNTIME} ${solvers} --reuse other --out out`).stderr).not.toMatch("reused");
  });

  test("from another processor move aside with their run.json, and those of fewer solvers are borrowed", () => {
    succeed(`${RUNTIME} ssamp-em`);
    editManifest("results/local/runtime", moved);
    const before = seconds("results/local/runtime");
    const aside = /moved the earlier run in \S+ to (\S+)/.exec(succeed(`${RUNTIME} ssamp-em,chainamp`).stderr)[1];
    expect([seconds(aside), JSON.parse(text(aside, "run.json")).hardware.cpu]).toEqual([before, "Z80"]);
    const together = seconds("results/local/runtime");
    succeed(`${RUNTIME} ssamp-em`);
    expect(seconds("results/local/runtime")).toEqual(together);
  });

  test.each([
    ["code", () => plugin("data / 2")],
    ["data", () => write("data.json", "0.35")],
    ["helper", () => write("gain.mjs", "export default 2;")],
  ])("of every solver are taken afresh when a plug-in's %s changes", (_, change) => {
    write("gain.mjs", "export default 1;");
    write("mine.mjs", `await import("./gain" + ".mjs");\n${text("mine.mjs")}`);
    const line = `${RUNTIME} ssamp-em,mine --plugin mine.mjs --out out`;
    succeed(line);
    const before = seconds("out");
    change();
    expect(succeed(line).stderr).toMatch("every trial is timed afresh");
    expect(seconds("out")).toEqual(expect.not.arrayContaining(before));
  });
});
