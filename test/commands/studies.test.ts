// A sweep of any key, from its config to its figure and its table.
import { existsSync } from "node:fs";
import { compare, nmse, pt } from "../../src/commands/registry.ts";
import { sweptAxis } from "../../src/simulation/figures/sweep.ts";
import { TAKEN_COLUMNS } from "../../src/simulation/sweep/keys.ts";
import { at, cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { tables } from "../support/runs.ts";

const BASE = { n: 64, trials: 3, maxIterations: 100, solvers: ["ssamp-em", "chainvamp"] };
const CASE = { cases: [{ kOverM: 0.1, mOverN: 0.5 }] };

/** Returns the command line that runs this config into the folder of this name. */
function lineFor(command, name, config) {
  write(`${name}.json`, JSON.stringify({ ...BASE, ...(command === "pt" ? { mOverN: 0.5 } : CASE), ...config }));
  return `${command} --config ${name}.json --out ${name} --overwrite`;
}

describe.each([
  [
    "matrix.condition",
    "matrix_condition",
    { matrix: "conditioned" },
    3,
    { matrix: { type: "conditioned", condition: 3 } },
  ],
  ["matrix.mean", "matrix_mean", {}, 0.5, { matrix: { type: "gaussian", mean: 0.5 } }],
  ["signal.texture", "signal_texture", {}, 0.1, { signal: { texture: 0.1 } }],
  ["channel.bits", "channel_bits", { channel: "quantise" }, 6, { channel: { type: "quantise", bits: 6 } }],
  ["snrDb", "snr_db", {}, 30, { snrDb: 30 }],
  ["mOverN", "m_over_n", {}, 0.75, { cases: [{ kOverM: 0.1, mOverN: 0.75 }] }],
  ["solvers.ssamp-em.beta", "beta", {}, 0.5, { solvers: [{ name: "ssamp-em", beta: 0.5 }, "chainvamp"] }],
])("a sweep of %s", (path, column, keys, value, plain) => {
  test("gives what a run at that value gives, in a column of its own, and exports", () => {
    succeed(`${lineFor("nmse", "swept", { ...keys, sweep: { [path]: [1, value] } })} --figures svg`);
    succeed(`${lineFor("nmse", "plain", plain)} --no-plots`);
    for (const file of ["trials.csv", "iterations.csv", "trace.csv"])
      expect(tables("swept")[file].filter((row) => row[column] === value)).toEqual(
        tables("plain")[file].map((row) => ({ ...row, [column]: value })),
      );
    expect(existsSync(at("swept", path === "snrDb" ? "noise.svg" : "sweep.svg"))).toBe(true);
    // A warning would say that the rebuilt trial ends elsewhere.
    expect(succeed("export swept --row 7 --figures svg").stderr).toBe("");
  });
});

describe("a study of two matrices", () => {
  const study = {
    trials: 8,
    matrix: ["conditioned", "gaussian"],
    sweep: { "matrix.condition": [1, 10, 100], "matrix.mean": [0, 1] },
  };

  test("sweeps each key for the matrix that has it, on the same signals", () => {
    const expectation = [
      { table: "curve", where: { solver: "chainvamp", matrix_mean: 1 }, column: "k_over_m", min: 0.2 },
    ];
    succeed(`${lineFor("pt", "study", { ...study, expect: expectation })} --figures svg,vl`);
    const own = rowsOf("study/curve.csv").filter(({ solver }) => solver === "ssamp-em");
    expect(own.map((row) => [row.matrix, row.matrix_condition, row.matrix_mean, row.k_over_m > 0.2])).toEqual([
      ["conditioned", 1, "", true],
      ["conditioned", 10, "", false],
      ["conditioned", 100, "", false],
      ["gaussian", "", 0, true],
      ["gaussian", "", 1, false],
    ]);
    const axes = JSON.parse(text("study/sweep.vl.json")).concat.map(({ layer }) => layer[0].encoding.x);
    expect(axes.map(({ title, scale }) => [title, scale.type])).toEqual([
      ["condition number", "log"],
      ["matrix mean", undefined],
    ]);
    expect(succeed("export study --row 20 --figures svg").stderr).toBe("");
  });

  test("has a table for LaTeX with a row for each setting, which takes a style's names", () => {
    write("names.yaml", "names: { chainvamp: VAMP & chain, gaussian: iid, matrix.condition: \u03ba }");
    succeed("report study --style names.yaml --figures svg");
    const lines = text("study/table.tex").split("\n");
    expect(lines[2]).toBe("matrix & $\\kappa$ & matrix mean & ssamp-em & VAMP \\& chain \\\\");
    expect(lines[8]).toMatch(/^iid & {2}& 1 & below & 0\.\d\d/);
    expect(text("study/sweep.svg")).toMatch(">\u03ba<");
  });

  test("shards, and compares with a run at one of its values", () => {
    const line = lineFor("pt", "study", study).replace(" --out study --overwrite", "");
    for (const i of [1, 2]) succeed(`${line} --shard ${i}/2 --out parts/${i}`);
    succeed("merge parts --out whole --no-plots");
    expect(tables("whole")).toEqual(tables("study"));
    succeed(`${lineFor("pt", "one", { trials: 8, matrix: { type: "conditioned", condition: 10 } })} --no-plots`);
    succeed("compare study one --out compared --figures svg");
    expect(rowsOf("compared/comparison.csv").at(-1)).toMatchObject({ run: "one", matrix_condition: 10, difference: 0 });
  });
});

test.each(["nmse", "runtime"])("%s takes a list of matrices, and gives what each gives alone", (command) => {
  const { stdout } = succeed(`${lineFor(command, "listed", { matrix: ["gaussian", "dct"] })} --figures svg`);
  succeed(`${lineFor(command, "alone", { matrix: "dct" })} --no-plots`);
  const file = command === "nmse" ? "iterations.csv" : "runtime.csv";
  for (const name of [file, "trials.csv"])
    expect(tables("listed")[name].filter(({ matrix }) => matrix === "dct")).toEqual(
      tables("alone")[name].map((row) => ({ ...row, matrix: "dct" })),
    );
  expect([stdout, text("listed", command === "nmse" ? "trace.svg" : "runtime.svg")]).toEqual(
    Array(2).fill(expect.stringMatching(/gaussian.*dct/s)),
  );
  expect(succeed("export listed --row 12 --figures svg").stderr).toBe("");
  succeed("compare listed alone --out compared-lists --overwrite --figures svg");
  const later = rowsOf("compared-lists/comparison.csv").filter(({ run }) => run === "alone");
  expect(later.map(({ against }) => against)).toEqual(later.map(({ solver }) => solver));
});

test("a solver that the sweep does not touch is run once, and an option of two solvers moves together", () => {
  const sweep = { "solvers.a.beta": [0.6, 1], "solvers.b.beta": [0.6, 1] };
  const solvers = [{ name: "ssamp-em", label: "a" }, { name: "chainamp", label: "b" }, "efla"];
  succeed(`${lineFor("nmse", "together", { solvers, sweep })} --no-plots`);
  expect(
    rowsOf("together/iterations.csv")
      .map(({ solver, beta }) => solver + beta)
      .join(),
  ).toBe("a0.6,b0.6,efla0.6,a1,b1,efla1");
  expect(text("together/journal.jsonl").match(/^\{"key"/gm)).toHaveLength(5 * 3);
});

test("a list of candidates still tunes in a sweep, and each one's score is given", () => {
  const solvers = [{ name: "tvamp-condat", beta: 1, tau: [0.05, 0.7] }];
  succeed(`${lineFor("nmse", "tuned", { solvers, sweep: { n: [100, 128] } })} --no-plots`);
  const scores = /^tau=0.05: 0 of 3 arrived, \S+ dB; tau=0.7: 3 of 3 arrived in [\d.]+ iterations, -\S+ dB$/;
  expect(rowsOf("tuned/choices.csv")).toMatchObject(
    Array(2).fill({ options: "tau=0.7 beta=1", scores: expect.stringMatching(scores) }),
  );
});

test("a path may be nested, as --set makes it", () => {
  const { stdout } = succeed(`${lineFor("nmse", "nested", {})} --set sweep.matrix.mean=[0,1] --dry-run --json`);
  expect(JSON.parse(stdout).config.sweep).toEqual({ "matrix.mean": [0, 1] });
});

test.each([
  [{ "matrix.maen": [1] }, /sweep.matrix.maen: unknown key for a sweep; did you mean "matrix.mean"/],
  [{ "matrix.condition": [1] }, /it goes with matrix: conditioned/],
  [{ "solvers.efla.ratio": [1] }, /unknown key/],
  [{ "solvers.chainvamp.giveUp": [1] }, /unknown key/],
  [{ "solvers.ssamp-em.beta": [1, 2] }, /sweep.solvers.ssamp-em.beta: must be at most 1, got 2/],
  [{ "solvers.ssamp-em.beta": [1], "solvers.chainvamp.beta": [0.5] }, /share the column beta/],
  [{ snrDb: [9], noiseVariance: [1] }, /sweep.noiseVariance: it would have no effect, since snrDb takes its place/],
  [{ snrDb: "1:100", "matrix.mean": "1:100" }, /the number of its settings/],
  [{ n: [64, 1e5] }, /chainvamp needs the entries of H.*50000 x 100000/],
])("the sweep %j is refused before any work", (sweep, message) => {
  expect(cli(lineFor("nmse", "never", { sweep }))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(at("never"))).toBe(false);
});

test("a flag for what the sweep sets is refused", () => {
  const line = lineFor("nmse", "never", { sweep: { "signal.texture": [0, 1] } });
  expect(cli(`${line} --set signal.texture=2`).stderr).toMatch("the sweep sets it");
});

test.each([
  [[20, 30, 40, 50], undefined],
  [[0.3, 0.5, 0.7, 1], undefined],
  [[128, 256, 512], "log"],
  [[1, 3, 10, 100], "log"],
  [[1, 1000], "log"],
  [[0, 0.01, 0.1, 1], "symlog"],
  [[-1, 1, 10, 100], undefined],
])("the values %j get an axis of type %s", (values, type) => {
  expect(sweptAxis("at", "", values).scale.type).toBe(type);
});

test("no solver's option can take the place of a table's own column", () => {
  const columns = [pt, nmse, compare].flatMap((command) =>
    Object.values(command.tables).flatMap((table) =>
      ["configs.csv", "captions.csv"].includes(table.file) ? [] : Object.keys(table.columns),
    ),
  );
  expect(columns.filter((column) => !TAKEN_COLUMNS.test(column))).toEqual([]);
});
