// Each command as a user runs it.
import { existsSync, readFileSync } from "node:fs";
import { mean } from "../../src/base/vector.ts";
import { evolutionLimit } from "../../src/commands/pt/evolution-limit.ts";
import { at, cli, DATA, describeRealData, rowsOf, succeed, text, write } from "../support/files.ts";
import { explicit, largestGap, simulate } from "../support/problems.ts";

const header = (...path) => text(...path).split("\n")[0];
const drawn = (folder, ...names) =>
  [...names.flatMap((name) => [`${name}.svg`, `${name}.png`]), "index.html"].every((file) =>
    existsSync(at(folder, file)),
  );
const withCases = (line) => [
  ...line.split(" "),
  "--set",
  "cases=[{kOverM: 0.1, mOverN: 0.5}, {kOverM: 0.95, mOverN: 0.3}]",
];

test("pt on a grid: the contract's columns, failures as rows, and a crossing outside the range", () => {
  const { stdout, stderr } = succeed(
    "pt --out grid --solvers ssamp-em --trials 6 --set n=128 --set search=grid --set mOverN=[0.5,1] --set kOverM=[0.1,0.3,0.8] --set matrix=[gaussian,wht]",
  );
  expect(header("grid/curve.csv")).toMatch(/^solver,matrix,m_over_n,k_over_m,ci_low,ci_high/);
  expect(header("grid/grid.csv")).toBe("solver,matrix,m_over_n,k_over_m,trials,successes");
  expect(rowsOf("grid/trials.csv")).toHaveLength(72);
  const [half] = rowsOf("grid/curve.csv");
  expect(0.3 < half.ci_low && half.ci_low < half.k_over_m && half.k_over_m < half.ci_high && half.ci_high < 0.85).toBe(
    true,
  );
  expect(stderr).toMatch(/M\/N = 1: the threshold lies above/);
  expect(stdout + stderr).not.toMatch(/\p{Cc}(?<!\n)/u);
  expect(JSON.parse(text("grid/run.json"))).toMatchObject({
    formatVersion: 1,
    version: expect.any(String),
    config: { n: 128 },
    hardware: { cores: expect.any(Number) },
  });
  expect(drawn("grid", "curve", "grid")).toBe(true);
});

test("nmse: every solver meets the same instances, and a target never reached is inf", () => {
  succeed(withCases("nmse --out nmse --solvers ssamp-em,chainamp --trials 3 --set n=200 --set maxIterations=60"));
  expect(header("nmse/iterations.csv")).toBe(
    "solver,k_over_m,m_over_n,trials,reached,mean_iterations,std_error,final_nmse_db,paper,final_nmse_db_low,final_nmse_db_high,median_final_nmse_db,jump_f1",
  );
  const trials = rowsOf("nmse/trials.csv");
  const of = (solver, key) => trials.filter((row) => row.solver === solver).map((row) => row[key]);
  expect(of("chainamp", "jumps")).toEqual(of("ssamp-em", "jumps"));
  const [easy, , hard] = rowsOf("nmse/iterations.csv");
  expect(easy.mean_iterations).toBeCloseTo(mean(of("ssamp-em", "iterations_to_target").slice(0, 3)), 3);
  expect(hard).toMatchObject({ reached: 0, mean_iterations: "inf" });
  expect(
    rowsOf("nmse/trace.csv").findLast((row) => row.solver === "ssamp-em" && row.k_over_m === 0.1).nmse_db,
  ).toBeCloseTo(mean(of("ssamp-em", "nmse_db").slice(0, 3)), 1);
  expect(text("nmse/table.tex")).toMatch(/\\infty/);
  expect(drawn("nmse", "trace")).toBe(true);
});

test("candidates are tried on pilots, and a case's own options win", () => {
  write(
    "tuned.yaml",
    "n: 200\ntrials: 2\nsolvers: [{name: efla, ratio: [1, 1e-3, 1e-9]}]\ncases: [{kOverM: 0.1, mOverN: 0.5}, {kOverM: 0.1, mOverN: 0.6, solvers: {efla: {ratio: 0.002}}}]",
  );
  succeed("nmse --config tuned.yaml --out tuned --no-plots");
  expect(rowsOf("tuned/choices.csv")).toMatchObject([{ m_over_n: 0.5, options: "ratio=0.001" }]);
  expect(rowsOf("tuned/trials.csv").map(({ options }) => options)).toEqual([
    "ratio=0.001",
    "ratio=0.001",
    "ratio=0.002",
    "ratio=0.002",
  ]);
  expect(existsSync(at("tuned/index.html"))).toBe(false);
});

test("trialsFactor gives one case more trials, and leaves its first ones as they were", () => {
  const cases = (more) => ["--set", `cases=[{kOverM: 0.1, mOverN: 0.5${more}}, {kOverM: 0.1, mOverN: 0.6}]`];
  const line = "nmse --solvers chainamp --trials 2 --set n=64 --set sweep.noiseVariance=[1e-8] --no-plots --out";
  succeed([...line.split(" "), "even", ...cases("")]);
  succeed([...line.split(" "), "uneven", ...cases(", trialsFactor: 3")]);
  for (const table of ["iterations.csv", "floor.csv"])
    expect(rowsOf("uneven", table).map(({ trials }) => trials)).toEqual([6, 2]);
  const firstErrors = (folder) => rowsOf(folder, "trials.csv").flatMap((row) => (row.trial <= 2 ? [row.nmse_db] : []));
  expect(firstErrors("uneven")).toEqual(firstErrors("even"));
  expect(cli(["se", ...cases(", trialsFactor: 3")]).stderr).toMatch(/takes no .*trialsFactor/);
});

test("runtime", () => {
  succeed(withCases("runtime --out runtime --solvers ssamp-em --trials 2 --set n=[100,200] --set maxIterations=60"));
  expect(header("runtime/runtime.csv")).toMatch(
    /^solver,k_over_m,m_over_n,n,trials,reached,seconds,seconds_per_iteration/,
  );
  const rows = rowsOf("runtime/runtime.csv");
  expect(rows.map(({ n, reached, seconds }) => [n, reached, seconds === "inf"])).toEqual([
    [100, 2, false],
    [100, 0, true],
    [200, 2, false],
    [200, 0, true],
  ]);
  expect(Object.values(rowsOf("runtime/table.csv")[0])).toEqual([
    "ssamp-em",
    rows[2].seconds_per_iteration,
    rows[3].seconds_per_iteration,
  ]);
  expect(drawn("runtime", "runtime")).toBe(true);
  const each = rowsOf("runtime/trials.csv")
    .slice(0, 2)
    .map((trial) => trial.seconds_per_iteration);
  expect(mean(each) / rows[0].seconds_per_iteration).toBeCloseTo(1, 2);
});

test("commonTrialsOnly may name the solvers that decide", () => {
  write(
    "common.yaml",
    "n: 100\ntrials: 2\ncases: [{kOverM: 0.1, mOverN: 0.5}]\nsolvers: [chainamp, {name: efla, ratio: 1}]",
  );
  const counted = (rule) => {
    const { stderr } = succeed(
      `runtime --config common.yaml --set commonTrialsOnly=${rule} --out common --overwrite --no-plots`,
    );
    return [rowsOf("common/runtime.csv")[0].counted, /names elfa/.test(stderr)];
  };
  expect(["true", "[efla]", "[chainamp,elfa]"].map(counted)).toEqual([
    [0, false],
    [0, false],
    [2, true],
  ]);
});

test("hist: densities integrate to one, and the true one peaks at 1 - q", () => {
  succeed("hist --out hist --trials 2 --set n=8192");
  const rows = rowsOf("hist/density.csv").filter((row) => row.k_over_m === 0.1);
  for (const solver of ["true-signal", "ssamp-em"])
    expect(
      rows.filter((row) => row.solver === solver).reduce((total, row) => total + 0.01 * row.density, 0),
    ).toBeCloseTo(1, 2);
  expect(rows.find((row) => row.difference === 0).density / 100).toBeCloseTo(0.95, 2);
  expect(drawn("hist", "density")).toBe(true);
  for (const { solver, density } of rows.filter((row) => row.difference === 0)) {
    const peaks = rowsOf("hist/peaks.csv").filter((row) => row.solver === solver && row.k_over_m === 0.1);
    expect(peaks.map(({ trial }) => trial)).toEqual([1, 2]);
    expect(mean(peaks.map((row) => 10 ** (row.density_db / 10))) / density).toBeCloseTo(1, 3);
  }
});

test("se matches the known thresholds, and predicts a run to about an iteration", () => {
  write("one.yaml", "n: 10000\nsolvers: [chainamp, tvamp-condat]\ncases: [{kOverM: 0.1, mOverN: 0.2}]");
  succeed("se --config one.yaml --set mOverN=0.5 --set chainLength=1e5 --out se");
  expect(
    largestGap(
      rowsOf("se/curve.csv").map((row) => row.k_over_m),
      [0.634, 0.38],
    ),
  ).toBeLessThan(0.02);
  succeed("nmse --config one.yaml --trials 8 --set maxIterations=40 --out measured --no-plots");
  const arrival = (folder, solver) =>
    rowsOf(folder, "trace.csv").find((row) => row.solver === solver && row.nmse_db < -60).iteration;
  expect(Math.abs(arrival("se", "chainamp") - arrival("measured", "chainamp"))).toBeLessThanOrEqual(1);
  expect(Math.abs(arrival("se", "tvamp-condat") - arrival("measured", "tvamp-condat"))).toBeLessThanOrEqual(3);
  expect(drawn("se", "curve", "trace")).toBe(true);
});

test.each([
  ["--solvers ssamp-em", "does not hold for ssamp-em"],
  ["--solvers grampa-bg", "is not implemented for grampa-bg"],
  ["--set matrix=blur --trials 10", "is not implemented for blur"],
  ["--set matrix={type:\tdct,ramp:\t20}", "is not implemented for dct"],
])("se %s is refused by name", (flags, cause) => {
  expect(cli(`se ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});

test("se predicts the threshold in noise that trials measure, and none where the target is out of reach", () => {
  const line = "se --solvers chainamp --set mOverN=0.5 --set chainLength=1e4 --set maxIterations=100 --no-plots --json";
  const loose = "--set noiseVariance=1e-3 --set successNmse=3e-3 --set measuredN=1000 --trials 30";
  const { curve, measured } = JSON.parse(succeed(`${line} ${loose} --out loose`).stdout).tables;
  // Without noise it is 0.65.
  expect(curve[0].k_over_m).toBeLessThan(0.55);
  expect(Math.abs(curve[0].k_over_m - measured[0].k_over_m)).toBeLessThan(0.07);
  const { tables, notes } = JSON.parse(succeed(`${line} --set noiseVariance=1e-2 --trials 0 --out loud`).stdout);
  expect([tables.curve[0].k_over_m, notes.join()]).toEqual([0, expect.stringMatching("noise keeps the error")]);
});

test("a phase transition shows the limit that se predicts, where that applies", () => {
  for (const type of ["gaussian", "bernoulli"]) {
    const { tables } = JSON.parse(
      succeed(
        `se --solvers chainamp --trials 0 --set signal=${type} --set mOverN=0.6 --set chainLength=4e4 --set maxIterations=1 --seed 5 --no-plots --json --out limit-${type}`,
      ).stdout,
    );
    const drawn = evolutionLimit({ signal: { type, sigma0: 1 }, noiseVariance: 0 }).find((row) => row.m_over_n === 0.6);
    expect(Math.abs(drawn.k_over_m - tables.curve[0].k_over_m)).toBeLessThan(0.02);
  }
  const figure = (rest) =>
    succeed(`pt --solvers chainamp,efla --trials 4 --set n=64 --out shown --figures svg --overwrite${rest}`) &&
    text("shown/curve.svg");
  expect(figure("")).toMatch(/stroke-dasharray="5,4".*>efla<.*>chainamp \*</s);
  expect(figure(" --set noiseVariance=1e-3")).not.toMatch(/stroke-dasharray|state-evolution/);
});

test("snp with no data is labelled simulated everywhere, and keeps the least l1 norm", () => {
  const { stdout } = succeed("snp --out snp --solvers tvamp-condat");
  expect(header("snp/tracks.csv")).toBe("sample,chrom,pos,observed,solver,estimate");
  for (const output of [
    stdout,
    ...["tracks.csv", "summary.csv", "tracks.svg", "run.json", "index.html"].map((file) => text("snp", file)),
  ])
    expect(output).toMatch(/simulated/);
  succeed("snp --out fixed --solvers tvamp-condat --set solvers[0].lambda=1 --no-plots");
  expect(rowsOf("snp/summary.csv")[0].l1_norm).toBeLessThan(rowsOf("fixed/summary.csv")[0].l1_norm);
});

describe("recover", () => {
  function save(name, options) {
    const { H, y, trueSignal } = simulate(options);
    write(
      `${name}-H.csv`,
      explicit(H)
        .map((row) => row.join(","))
        .join("\n"),
    );
    write(`${name}-y.csv`, y.join("\n"));
    return { line: `recover --matrix ${name}-H.csv --measurements ${name}-y.csv --out ${name}`, H, trueSignal };
  }

  test("writes the estimate, and suggests the transpose when that fits", () => {
    const { line, H, trueSignal } = save("easy");
    expect(succeed(line).stdout).toMatch(/trusted/);
    expect(header("easy/estimate.csv")).toBe("index,estimate,std,jump_probability");
    const rows = rowsOf("easy/estimate.csv");
    expect([
      rows[0].index,
      largestGap(
        rows.map((row) => row.estimate),
        trueSignal,
      ) < 1e-3,
      drawn("easy", "estimate"),
    ]).toEqual([1, true, true]);

    const A = explicit(H);
    write("easy-H.csv", A[0].map((_, i) => A.map((row) => row[i]).join(",")).join("\n"));
    expect(cli(line)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/301 x 150.*150 measurements.*--transpose/),
    });
    succeed(`${line}-again --transpose --no-plots`);
    expect(text("easy-again/estimate.csv")).toBe(text("easy/estimate.csv"));
  });

  test("exits 1 and says why when it fails", () => {
    expect(cli(`${save("hard", { m: 10, kOverM: 6 }).line} --quiet`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/too few measurements/),
    });
  });
});

describe("segment", () => {
  const values = Array.from({ length: 60 }, (_, i) => (i < 25 ? -1 : 1) + 0.05 * Math.sin(i * i));

  test("reads standard input and writes SEG", () => {
    succeed("segment - --out piped", { input: values.join("\n") });
    expect(header("piped/segments.seg")).toBe("ID\tchrom\tloc.start\tloc.end\tnum.mark\tseg.mean");
    expect(header("piped/tracks.csv")).toBe("sample,chrom,pos,observed,estimate,std,jump_probability,baseline");
    expect(rowsOf("piped/segments.seg").map((row) => Object.values(row).slice(2))).toEqual([
      [1, 25, 25, expect.closeTo(-1, 1)],
      [26, 60, 35, expect.closeTo(1, 1)],
    ]);
    expect(rowsOf("piped/breakpoints.csv")).toMatchObject([{ pos: 26, ci_low: 26, ci_high: 26 }]);
  });

  test("a hostile sample name stays text everywhere", () => {
    const name = '=1+1,"<script>alert(1)</script>&';
    write(
      "hostile.csv",
      `pos,"${name.replaceAll('"', '""')}"\n${values.map((value, i) => `${i + 1},${value}`).join("\n")}`,
    );
    succeed("segment hostile.csv --out hostile");
    expect(rowsOf("hostile/tracks.csv")[0]).toMatchObject({ sample: `'${name}`, observed: -1 });
    expect(rowsOf("hostile/segments.seg")[0].ID).toMatch(/^'=1\+1/);
    for (const file of ["index.html", "tracks.svg"])
      expect(text("hostile", file)).toMatch(/^(?!.*<script).*&lt;script/s);
  });
});

test("expectations, and --json as one document", () => {
  const run = (bound) => {
    write(
      "ci.yaml",
      `n: 100\ntrials: 2\ncases: [{kOverM: 0.1, mOverN: 0.5}]\nexpect: [{table: iterations, where: {solver: ssamp-em}, column: mean_iterations, ${bound}}]`,
    );
    return cli("nmse --config ci.yaml --out ci --no-plots --json");
  };
  const met = run("max: 100");
  expect([met.status, JSON.parse(met.stdout)]).toMatchObject([
    0,
    { ok: true, tables: { iterations: [{ reached: 2 }] } },
  ]);
  const missed = run("max: 2");
  expect([missed.status, JSON.parse(missed.stdout).ok]).toEqual([1, false]);
  expect(missed.stderr).toMatch(
    `mean_iterations where solver=ssamp-em: ${rowsOf("ci/iterations.csv")[0].mean_iterations}, expected at most 2`,
  );
  write("ci.yaml", text("ci.yaml").replace("ssamp-em", "nobody"));
  expect(cli("nmse --config ci.yaml --out ci --no-plots")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no such row/),
  });
});

test.each([
  "pt --config nowhere.json",
  "pt --set trails=3",
  "pt --jobs 0",
  "pt --solvers nobody",
  "nonsense",
  "segment",
  "segment absent.csv",
  "recover",
  "report .",
  "merge nowhere",
  "reproduce --only figure-99",
])("%s exits 2 with no stack trace and no folder", (line) => {
  const { status, stderr } = cli(line);
  expect([status, /^error: /.test(stderr), /\n\s+at /.test(stderr), existsSync(at("results"))]).toEqual([
    2,
    true,
    false,
    false,
  ]);
});

test("--dry-run, --help and the lists", () => {
  expect(JSON.parse(succeed("pt --config gaussian.json --dry-run --json").stdout)).toMatchObject({
    config: { n: 625 },
    seconds: expect.any(Number),
  });
  expect(succeed("reproduce --scale paper --dry-run").stdout).toMatch(/about [\d.]+ h in all/);
  expect(existsSync(at("results"))).toBe(false);
  expect(succeed("segment --help").stdout).toMatch(/Examples:/);
  expect(succeed("solvers").stdout).toMatch(/chainamp: .*not from the paper/);
  expect(succeed("configs").stdout).toMatch(/paper\/table-3.yaml +nmse/);
});

test("snp scores each draw of H against the track's own segments, and shows the first", () => {
  const line = "snp --solvers tvamp-condat";
  succeed(`${line} --set draws=3 --out draws`);
  succeed(`${line} --out one-draw --no-plots`);
  expect(text("draws/tracks.csv")).toBe(text("one-draw/tracks.csv"));
  const reference = rowsOf("draws/reference.csv");
  expect(
    largestGap(
      reference.map((row) => row.last_probe),
      [150, 330, 520, 640, 680, 850, 1000],
    ),
  ).toBeLessThan(4);
  const levels = reference.flatMap((row) => Array(row.last_probe - row.first_probe + 1).fill(row.level));
  const squares = (estimate) => mean(levels.map((level, i) => (estimate(i) - level) ** 2));
  const [probes, draws] = ["tracks", "draws"].map((table) => rowsOf(`draws/${table}.csv`));
  expect(draws[0].error_share).toBeCloseTo(squares((i) => probes[i].estimate) / squares(() => mean(levels)), 3);
  expect(new Set(draws.map((row) => row.error_share)).size).toBe(3);
});

describeRealData("snp on a real tumour", () => {
  test("every solver comes closer to DNAcopy's segments than the best flat line does", () => {
    succeed(["snp", "--data", `${DATA}/gbm_g24460_chr7.csv`, "--out", "tumour", "--no-plots"]);
    const segments = readFileSync(`${DATA}/gbm_g24460_chr7.cbs.csv`, "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",").map(Number));
    const rows = rowsOf("tumour/tracks.csv");
    const levels = segments.flatMap((cells) => Array(cells[4]).fill(cells[5]));
    const [centre, error] = [mean(levels), (estimate) => mean(levels.map((level, i) => (estimate(i) - level) ** 2))];
    // The paper's rule gives ssAMP a prior under which it nearly misses the one step.
    for (const [solver, share] of Object.entries({
      "ssamp-oracle": 0.8,
      "grampa-bg": 0.25,
      "tvamp-condat": 0.25,
      "tv-cp": 0.4,
    })) {
      const own = rows.filter((row) => row.solver === solver);
      expect(error((i) => own[i].estimate)).toBeLessThan(share * error(() => centre));
    }
  });
});

test("a default solver that cannot take the user's N is left out, and one that was asked for is refused", () => {
  const line = "pt --set n=10000 --dry-run --json";
  const { stdout, stderr } = succeed(line);
  expect(stderr).toMatch("left out tv-exact");
  expect(JSON.parse(stdout).config.solvers).toHaveLength(4);
  expect(cli(`${line} --solvers tv-exact`).stderr).toMatch(/min\(M, N\) <= 6000/);
});

test.each([
  ["nmse --set matrix=bernoulli --set n=200000", /^error: --set n=200000: n: the bytes needed/],
  ["nmse --set mOverN=0.3", /nmse takes mOverN in its cases/],
  ["runtime --set matrix=wht", /^error: (?!.*runtime.yaml).*power of two/],
])("%s is refused with its true cause", (line, cause) => {
  expect(cli(line).stderr).toMatch(cause);
});

test("solvers explains just the labels that the bundled configs print", () => {
  const json = (line) => JSON.parse(succeed(`${line} --json`).stdout);
  const printed = json("configs").configs.flatMap(({ config }) => {
    const settings = succeed(`configs ${config}`).stdout;
    return [...settings.matchAll(/\blabel"?: "?([\w-]+)/g)].map(([, label]) => label);
  });
  expect(Object.keys(json("solvers").labels).sort()).toEqual([...new Set(printed)].sort());
  expect(succeed("solvers").stdout).toMatch(/^tvamp-paper: tvamp-condat as the paper's authors ran it/m);
});
