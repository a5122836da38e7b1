// The tables that pt, nmse and runtime print and write, and the published values beside them.

import { mean } from "../../src/base/vector.ts";
import { Workspace } from "../../src/index.ts";
import { defaultConfig } from "../../src/io/config/index.ts";
import { cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { resolved } from "../support/resolve.ts";

/** The plan of a command, tabulated from trials that `made` gives in place of running them. */
async function tabulated(command, request, made = () => ({})) {
  const { plan, definition, config } = await resolved(command, request?.config ?? defaultConfig(command), request);
  const usual = {
    status: "target",
    iterations: 10,
    reachedAt: 10,
    success: true,
    nmseDb: -50,
    seconds: 1,
    setupSeconds: 0,
  };
  const execute = async ({ input }) => ({ ...usual, trace: [0, -50], ...made(input) });
  const { tables } = plan.tabulate(await Promise.all(plan.units.map((unit) => unit.run(execute))), () => {});
  return { tables, sheets: definition.sheets(({ file }) => [...(tables[file] ?? [])], config) };
}
const published = (rows, solver) => rows.filter((row) => row.solver === solver).map(({ paper }) => paper);
const NONE = ["", "", "", ""];

describe("the published value", () => {
  test("stands beside each of the paper's solvers in nmse, and beside no other", async () => {
    const rows = (await tabulated("nmse")).tables["iterations.csv"];
    expect(Object.fromEntries(rows.map(({ solver }) => [solver, published(rows, solver)]))).toEqual({
      "ssamp-oracle": [60, 14, 17, 25],
      "ssamp-em": [66, 14, 16, 17],
      "grampa-bg": [121, 24, 28, 20],
      "tvamp-paper": [36, 14, 39, 23],
      efla: [228, 192, 289, 335],
      "tv-cp": [921, 515, 823, 1525],
      "tvamp-condat": NONE,
      chainamp: NONE,
    });
  });

  test("is Table IV's for Bernoulli jumps", async () => {
    const { tables, sheets } = await tabulated("nmse", { set: ["signal=bernoulli"] });
    expect(published(tables["iterations.csv"], "ssamp-oracle")).toEqual([66, 16, 25, Infinity]);
    expect(sheets[0].caption).toContain("In brackets: the value published in the paper's Table IV.");
  });

  test.each([
    ["nmse", "table-3", "iterations.csv", 24],
    ["nmse", "table-4", "iterations.csv", 24],
    ["runtime", "table-5", "runtime.csv", 28],
  ])("fills %s --config %s", async (command, config, file, cells) => {
    const { tables } = await tabulated(command, { config, set: ["trials=1"] });
    expect(tables[file].filter(({ paper }) => paper)).toHaveLength(cells);
  });

  test.each([
    "n=1024",
    "matrix=dct",
    "matrix={type: gaussian, ramp: 20}",
    "signal=laplace",
    "signal.sigma0=2",
    "signal.jumps=exact",
    "noiseVariance=1e-6",
    "successNmse=1e-3",
    "successMaxError=1",
    "maxIterations=100",
    "tolerance=1e-6",
    "patience=50",
    "solvers=[{name: ssamp-em, beta: 0.5}]",
    "solvers=[{name: chainamp, label: ssamp-em}]",
    "cases=[{kOverM: 0.2, mOverN: 0.5}]",
  ])("is left out with --set %s", async (assignment) => {
    const { tables } = await tabulated("nmse", { set: [assignment] });
    expect(new Set(published(tables["iterations.csv"], "ssamp-em"))).toEqual(new Set([""]));
  });

  test("is Table V's in runtime, at N = 10000 alone, where no time to the target is taken", async () => {
    const { tables, sheets } = await tabulated("runtime");
    const rows = tables["runtime.csv"].filter(({ solver, m_over_n }) => solver === "efla" && m_over_n === 0.9);
    expect(rows.map(({ n, seconds, paper }) => [n, seconds, paper])).toEqual([
      [1600, 1, ""],
      [3600, 1, ""],
      [10000, Number.NaN, 0.128],
    ]);
    expect(sheets.map(({ caption }) => caption[0])).toEqual([
      "Milliseconds per iteration; N = 10000, simulated Gaussian jumps; 8 trials each.",
      "Milliseconds to -40 dB, setup included; N = 1600, 3600, simulated Gaussian jumps; 8 trials each.",
    ]);
    expect(sheets[0].caption).toContain("288 of the 288 trials reached the target that soon.");
    expect(sheets.map(({ rows }) => rows.find(({ solver }) => solver === "efla")["K/M=0.6 M/N=0.9"])).toEqual([
      "100±0 [128]",
      "1000±0",
    ]);
  });
});

test("a cell has the mean of the trials that arrived, Student's interval, their count, and a mark if it was fitted", async () => {
  const counts = [20, 30, 40];
  const { tables, sheets } = await tabulated("nmse", { solvers: ["efla"] }, ({ instance }) => ({
    reachedAt: (instance.kOverM < 0.6 && counts[instance.trial - 1]) || Infinity,
  }));
  // 4.303 * 10 / sqrt(3) = 24.8
  expect(Object.values(sheets.at(-1).rows[0])).toEqual([
    "efla",
    "30.0±24.8 (3/10) [228]",
    "30.0±24.8 (3/10) [192*]",
    "30.0±24.8 (3/10) [289*]",
    "∞ (0/10) [335*]",
  ]);
  expect(Object.values(tables["table.csv"][0])).toEqual(["efla", 30, 30, 30, Infinity]);
  expect(Object.values(tables["table-reached.csv"][0])).toEqual(["efla", 3, 3, 3, 0]);
});

test("the mean trace in dB crosses later than the trials that arrive, if others lag", async () => {
  // Half fall by 3 dB an iteration, and half stay at -30 dB. So the mean is -15 - 1.5 t, with a margin of 0.377 (3 t - 30).
  const falling = Array.from({ length: 60 }, (_, t) => -3 * (t + 1));
  const made = ({ instance }) =>
    instance.trial % 2 ? { trace: falling, nmseDb: -180 } : { trace: [-30], nmseDb: -30 };
  const { tables } = await tabulated("nmse", { solvers: ["ssamp-em"] }, made);
  expect(tables["crossings.csv"][0]).toMatchObject({ iteration: 17, ci_low: 14, ci_high: 38 });
  const stuck = await tabulated("nmse", { solvers: ["ssamp-em"] }, () => ({ trace: [-30] }));
  expect(stuck.tables["crossings.csv"][0]).toMatchObject({ iteration: Infinity, ci_low: Infinity });
  expect((await tabulated("nmse", { set: ["stopAtTarget=true"] })).tables).not.toHaveProperty(["crossings.csv"]);
});

describe("the details of a command's own config", () => {
  const configOf = async (command, { config = defaultConfig(command), ...overrides }) =>
    (await resolved(command, config, overrides)).config;

  test("yield to an edited solver, as those of a named config do not", async () => {
    const set = ["solvers=[{name: efla, prox: condat}]"];
    expect((await configOf("nmse", { set })).cases[0].solvers).toEqual({});
    expect((await configOf("nmse", { set: ["solvers=[efla]"] })).cases[0].solvers).toEqual({ efla: { ratio: 0.01 } });
    expect((await configOf("nmse", { set, config: "table-3" })).cases[0].solvers).toEqual({ efla: { ratio: 0.01 } });
  });

  test("yield their further size to other sizes, matrices and solvers", async () => {
    for (const request of [{ set: ["n=[400]"] }, { set: ["matrix=dct"] }, { solvers: ["chainvamp"] }])
      expect((await configOf("runtime", request)).perIteration).toBeUndefined();
    expect((await configOf("runtime", { solvers: ["efla"] })).perIteration).toMatchObject({ n: 10000 });
  });
});

test.each([
  ["nmse", "Iterations to -40 dB"],
  ["runtime", "Milliseconds per iteration"],
])("%s says in print, Markdown and LaTeX what its table holds", (command, quantity) => {
  write(
    "two.yaml",
    "n: 200\ntrials: 3\nmaxIterations: 60\ncases: [{kOverM: 0.1, mOverN: 0.5}, {kOverM: 0.95, mOverN: 0.3}]",
  );
  const { stdout } = succeed(`${command} --config two.yaml --out ${command}`);
  for (const table of [stdout, ...["table.md", "table.tex", "index.html"].map((file) => text(command, file))]) {
    expect(table).toContain(`${quantity}; N = 200, simulated Gaussian jumps; 3 trials each.`);
    expect(table).toContain("(0/3)");
  }
  expect(text(command, "index.html")).toContain(
    "table.csv, whose counts of trials that reached the target are in table-reached.csv",
  );
});

test("pt says what its thresholds are of", () => {
  const { stdout } = succeed("pt --solvers ssamp-em --set n=64 --set mOverN=0.5 --trials 9 --out pt --no-plots");
  const arrived = rowsOf("pt/trials.csv").filter(({ success }) => success).length;
  expect(stdout).toContain(`N = 64, simulated Gaussian jumps; 9 trials each. In all, ${arrived} of 9 succeeded.`);
});

test("the figure explains the fall of the paper's TVAMP, where it shows", () => {
  const explained = (solver, rates) => {
    succeed(`pt --solvers ${solver} --set n=64 --set mOverN=${rates} --trials 4 --out fall --overwrite --figures svg`);
    return text("fall/curve.svg").includes("PTcurve_TVAMP.m");
  };
  expect([
    explained("tvamp-paper", "[0.4,0.5]"),
    explained("tvamp-paper", "[0.5,0.6]"),
    explained("tvamp-condat", "[0.4,0.5]"),
  ]).toEqual([true, false, false]);
});

test("a sweep's columns keep their places, before the published value", () => {
  succeed("nmse --solvers ssamp-em --set sweep.n=[64] --trials 1 --out swept --no-plots");
  expect(text("swept/iterations.csv")).toMatch(/^solver,.*,final_nmse_db,n,paper,/);
});

test("timed solvers that share a drawn instance have the trials that they would have alone", () => {
  const line = "--solvers ssamp-em,efla,chainamp --set n=128 --trials 2 --no-plots";
  succeed(`runtime ${line} --set perIteration.n=96 --set perIteration.maxIterations=3 --out shared`);
  succeed(`nmse ${line} --set stopAtTarget=true --out alone`);
  const outcomes = (folder, n) =>
    rowsOf(folder, "trials.csv")
      .filter((row) => row.n === n)
      .map(({ iterations, nmse_db }) => [iterations, nmse_db]);
  expect(outcomes("shared", 128)).toEqual(outcomes("alone", 128));
  expect(Math.max(...outcomes("shared", 96).map(([iterations]) => iterations))).toBe(3);
  expect(cli(`runtime ${line} --set perIteration.n=128 --set perIteration.maxIterations=3`).stderr).toMatch(
    /n lists 128 too/,
  );
});

test("compare takes no time to the target from runs that were cut short", () => {
  const line =
    "runtime --solvers chainamp --set n=128 --set perIteration.n=96 --set perIteration.maxIterations=50 --trials 2 --no-plots";
  for (const out of ["one", "two"]) succeed(`${line} --out ${out}`);
  succeed("compare one two --out both");
  const timed = rowsOf("both/comparison.csv").filter(({ value }) => Number.isFinite(value));
  expect(new Set(timed.map(({ n }) => n))).toEqual(new Set([128]));
});

test("a workspace holds one thing at a time, and takes its memory back", () => {
  const workspace = new Workspace();
  const make = () => workspace.doubles(8);
  const first = workspace.hold("a", make);
  expect(workspace.hold("a", make)).toBe(first);
  expect(workspace.scope(make).byteOffset).toBeGreaterThan(first.byteOffset);
  expect(workspace.hold("b", make).byteOffset).toBe(first.byteOffset);
  workspace.release();
  expect(make().byteOffset).toBe(first.byteOffset);
});

test("a wide peak is the mean density of the bins that it merges", () => {
  succeed("hist --solvers ssamp-em --set n=256 --trials 1 --out hist --no-plots");
  const own = ({ solver, k_over_m }) => solver === "ssamp-em" && k_over_m === 0.6;
  const bins = rowsOf("hist/density.csv").filter(own);
  const peaks = rowsOf("hist/wide-peaks.csv").filter(own);
  expect(peaks.map(({ bin_width }) => bin_width)).toEqual([0.03, 0.09]);
  for (const { bin_width, density_db } of peaks) {
    const merged = bins.filter(({ difference }) => Math.abs(difference) < bin_width / 2);
    expect(density_db).toBeCloseTo(10 * Math.log10(mean(merged.map(({ density }) => density))), 2);
  }
});
