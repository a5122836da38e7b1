// A signal from a file, one trial taken out, and pairs within a run, through the real command.
import { at, cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { runPython, SCIPY, testWith } from "../support/needs.ts";

const refused = (message) => ({ status: 2, stderr: expect.stringMatching(message) });
const track = (height = 1) =>
  Array.from({ length: 200 }, (_, i) => `${i / 2},${height * Math.sin(1 + 7 * Math.floor(i / 20))}`);
write("track.csv", `time,level\n${track().join("\n")}`);
const FILE = "--set signal={type:\tfile,path:\ttrack.csv} --no-plots";

/** What NumPy and SciPy find in an exported trial. */
function inspect(folder) {
  const script = `
import json, numpy as np, scipy.io
z, m = np.load("trial.npz"), scipy.io.loadmat("trial.mat")
H, x, y, e = (z[k] for k in ("H", "x", "y", "estimate"))
print(json.dumps(dict(shape=H.shape, same=all(np.array_equal(z[k], m[k].squeeze()) for k in z), jumps=int(np.count_nonzero(np.diff(x))),
  noise=float(np.std(y - H @ x)), error=float(10 * np.log10(np.sum((e - x) ** 2) / np.sum(x**2))), first=x[0])))`;
  return JSON.parse(runPython(script, at(folder)));
}

describe("a signal from a file", () => {
  test("pt finds the M/N on whose two sides nmse fails and succeeds", () => {
    const { stdout } = succeed(
      `pt ${FILE.replace(" --no-plots", "")} --solvers tvamp-condat,chainamp --trials 60 --figures svg --out least`,
    );
    const [tv, ours] = rowsOf("least/least.csv");
    expect(text("least/least.csv")).toMatch(/^solver,m_over_n,ci_low,ci_high,/);
    expect(tv.ci_low < tv.m_over_n && tv.m_over_n < tv.ci_high && ours.m_over_n < tv.m_over_n).toBe(true);
    expect([stdout, text("least/least.svg")]).toEqual(
      Array(2).fill(expect.stringMatching(/N = 200, simulated measurements of track.csv/)),
    );
    const cases = [0.7, 1.4].map((factor) => `{mOverN:\t${(factor * tv.m_over_n).toFixed(2)}}`);
    succeed(`nmse ${FILE} --solvers tvamp-condat --set cases=[${cases}] --trials 20 --out sides`);
    const [few, many] = rowsOf("sides/iterations.csv");
    expect([few.reached < 6, many.reached > 14]).toEqual([true, true]);
    expect(rowsOf("sides/trials.csv")[0]).toMatchObject({ n: 200, jumps: 9 });
  });

  test("that has changed shares no trials, is told apart by compare, and is not exported", () => {
    const line = `nmse ${FILE} --solvers chainamp --trials 2 --out`;
    succeed(`${line} before`);
    write("track.csv", `time,level\n${track(2).join("\n")}`);
    expect(succeed(`${line} after --reuse before`).stderr).not.toMatch("reused");
    expect(succeed("compare before after --no-plots").stderr).toMatch(/contents of files differs: track.csv/);
    expect(cli("export before --row 1")).toMatchObject(refused(/track.csv has changed since before was run/));
  });

  testWith(SCIPY)("is exported as it now is", () => {
    succeed("export after --row 1 --figures svg");
    expect(inspect("after/trial-1").first).toBe(2 * Math.sin(1));
  });

  test("is refused settings that it has of its own, and warned of if it is not piecewise constant", () => {
    expect(cli(`nmse ${FILE} --set n=100`)).toMatchObject(refused(/has 200 entries, so n cannot be 100/));
    expect(cli(`nmse ${FILE} --set cases=[{kOverM:\t0.1,mOverN:\t0.5}]`)).toMatchObject(refused(/give only mOverN/));
    expect(cli("nmse --set cases=[{mOverN:\t0.5}]")).toMatchObject(refused(/kOverM: is required/));
    write("wavy.txt", Array.from({ length: 50 }, (_, i) => Math.cos(i)).join("\n"));
    const { stderr } = succeed("nmse --set signal={type:\tfile,path:\twavy.txt} --dry-run");
    expect(stderr).toMatch("changes at 49 of its 50 entries");
  });
});

describe("export", () => {
  const runs = [
    [
      "a search",
      "pt --set mOverN=0.5 --set matrix=[gaussian,dct] --set solvers=[{name:\tssamp-em,beta:\t[0.5,1]}] --trials 8",
      11,
      1e-5,
    ],
    ["a sweep", "nmse --solvers efla --set sweep.noiseVariance=[1e-6,1e-2] --trials 2", 14, 0.1],
    ["timed trials", "runtime --solvers tv-cp --trials 2", 3, 1e-5],
  ];

  test.each(runs)("rebuilds a trial of %s", (name, line, number) => {
    const out = name.replace(" ", "-");
    succeed(`${line} --set n=128 --no-plots --out ${out}`);
    expect(succeed(`export ${out} --row ${number} --figures svg`).stderr).toBe("");
    const { iterations } = rowsOf(out, "trials.csv")[number - 1];
    expect(text(out, `trial-${number}`, "trial.svg")).toMatch(`after ${iterations} iterations`);
  });

  testWith(SCIPY).each(runs)("writes a trial of %s as NumPy and SciPy read it", (name, _line, number, noise) => {
    const out = name.replace(" ", "-");
    const row = rowsOf(out, "trials.csv")[number - 1];
    const found = inspect(`${out}/trial-${number}`);
    expect(found).toMatchObject({
      shape: [row.m, 128],
      same: true,
      jumps: row.jumps,
      error: expect.closeTo(row.nmse_db, 2),
    });
    expect(Math.abs(Math.log(found.noise / noise))).toBeLessThan(0.5);
  });

  test("has a record of how a search drew its jumps", () => {
    const drawn = (folder) => JSON.parse(text(folder, "run.json")).drawnJumps;
    expect([drawn("a-search"), drawn("a-sweep")]).toEqual(["exact", "binomial"]);
  });

  test("refuses a row that is not there, and replaces nothing unasked in a folder of the user's", () => {
    expect(cli("export a-sweep --row 99")).toMatchObject(refused(/--row 99: .* has 16 rows/));
    expect(cli("export a-sweep --row 13 --out a-sweep/trial-14")).toMatchObject(refused(/already holds trial.npz/));
  });
});

describe("compare", () => {
  const NMSE =
    "nmse --set n=128 --set cases=[{kOverM:\t0.42,mOverN:\t0.5}] --solvers tvamp-condat,chainamp --trials 30 --no-plots";

  test("--against pairs the trials of one run, successes too", () => {
    succeed(`${NMSE} --out pairs`);
    succeed("compare pairs --against tvamp-condat --figures svg --out within");
    const [tv, ours] = ["tvamp-condat", "chainamp"].map((solver) =>
      rowsOf("pairs/trials.csv").filter((row) => row.solver === solver),
    );
    const gap = (column) => ours.reduce((total, row, k) => total + row[column] - tv[k][column], 0) / 30;
    const found = (measure) =>
      rowsOf("within/comparison.csv").find((row) => row.solver === "chainamp" && row.measure === measure);
    expect(found("success")).toMatchObject({
      difference: expect.closeTo(gap("success"), 3),
      method: "30 pairs",
      verdict: "higher",
    });
    expect(found("final_nmse_db").difference).toBeCloseTo(gap("nmse_db"), 1);
    expect(text("within/differences.svg")).toMatch("Differences from tvamp-condat");
    expect(cli("compare pairs --against chain")).toMatchObject(refused(/no solver labelled "chain"/));
  });

  test("matches a plain run with a sweep at its own value of the key", () => {
    succeed(`${NMSE} --set sweep.noiseVariance=[1e-4,1e-10] --reuse pairs --out swept`);
    for (const order of ["pairs swept", "swept pairs"]) {
      succeed(`compare ${order} --no-plots --overwrite --out matched`);
      const compared = rowsOf("matched/comparison.csv").filter(({ difference }) => difference !== "");
      expect(new Set(compared.map((row) => `${row.noise_variance} ${row.verdict}`))).toEqual(new Set(["1e-10 same"]));
    }
  });
});
