// How a plug-in's trial ends, and what is then reported of it.
import { cpSync } from "node:fs";
import { at, cli, ROOT, rowsOf, succeed, text, write } from "../support/files.ts";

cpSync(`${ROOT}/test/fixtures/runs/inputs/plugin.mjs`, at("primal.mjs"));
const ONE_CASE = "--set n=64 --set cases=[{kOverM:\t0.1,mOverN:\t0.5}] --trials 3";

test("a solver that repeats one estimate goes on, and ends one iteration behind its twin", () => {
  const solvers = "solvers=[primal,{name:\tprimal,label:\tpausing,pause:\ttrue}]";
  succeed(`nmse --plugin primal.mjs --set ${solvers} ${ONE_CASE} --no-plots --out paused`);
  const [plain, pausing] = rowsOf("paused/iterations.csv");
  expect([plain.reached, pausing.reached]).toEqual([3, 3]);
  expect(pausing.mean_iterations - plain.mean_iterations).toBeCloseTo(1, 3);
});

describe("a solver that arrives, and then blows up,", () => {
  write(
    "late.mjs",
    text("primal.mjs")
      .replace("primal:", "late:")
      .replace("if (++steps === 2 && pause) return;", "if (++steps > 500) return void x.fill(1 / 0);"),
  );
  const line = `nmse --plugin late.mjs --plugin primal.mjs --solvers late,primal ${ONE_CASE} --set tolerance=0 --set maxIterations=600`;

  test("has no good final error, and meets no expectation", () => {
    const expectation = "expect=[{table:\titerations,where:\t{solver:\tlate},column:\tfinal_nmse_db,max:\t-40}]";
    const { status, stderr } = cli(`${line} --set ${expectation} --figures svg --out late`);
    expect([status, stderr]).toEqual([1, expect.stringMatching("it diverged in 3 of 3 trials")]);
    const ofLate = (file) => rowsOf("late", file).filter(({ solver }) => solver === "late");
    expect(ofLate("iterations.csv")).toMatchObject([{ reached: 0, final_nmse_db: "inf" }]);
    expect(ofLate("crossings.csv")).toMatchObject([{ iteration: "inf" }]);
    const [before, after] = ofLate("trace.csv").slice(-2);
    expect([before.nmse_db < -40, after.nmse_db]).toEqual([true, "inf"]);
    expect(text("late/trace.svg")).not.toMatch(/NaN|Infinity/);
  });

  test("is compared, swept and exported as one that diverged", () => {
    succeed("compare late --against primal --figures svg --out against");
    const compared = rowsOf("against/comparison.csv").filter(({ measure }) => measure === "final_nmse_db");
    expect(compared[0]).toMatchObject({ solver: "late", value: "inf" });
    const { stdout } = succeed(`${line} --set sweep.noiseVariance=[1e-8,1e-6] --figures svg --out swept`);
    expect(stdout).toMatch(/late +diverged/);
    for (const figure of ["against/differences.svg", "against/overlay.svg", "swept/noise.svg"])
      expect(text(figure)).not.toMatch(/NaN|Infinity/);
    expect(succeed("export late --row 1 --plugin late.mjs --figures svg").stderr).toBe("");
  });
});
