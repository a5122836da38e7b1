import { cpSync, existsSync } from "node:fs";
import { meanInterval, studentQuantile, welchInterval } from "../../src/base/statistics.ts";
import { at, cli, ROOT, rowsOf, succeed, text, write } from "../support/files.ts";

test("intervals agree with the tables, and with SciPy", () => {
  expect([1, 2, 3, 5, 30].map(studentQuantile)).toEqual(
    [12.706, 4.303, 3.182, 2.571, 2.042].map((value) => expect.closeTo(value, 2)),
  );
  expect(meanInterval([1, 2, 4, 7, 9, 13])).toEqual({
    value: 6,
    low: expect.closeTo(1.2139, 2),
    high: expect.closeTo(10.7861, 2),
  });
  expect(welchInterval([1, 2, 4, 7, 9, 13], [0, 1, 1, 2])).toEqual({
    value: 5,
    low: expect.closeTo(0.2244, 1),
    high: expect.closeTo(9.7756, 1),
  });
});

write(
  "case.yaml",
  "n: 128\ntrials: 8\nnoiseVariance: 1e-8\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]\nsolvers: [chainamp]",
);
const nmse = (out, more = "") => succeed(`nmse --config case.yaml --no-plots --out ${out} ${more}`.trim());
const later = (out) => rowsOf(out, "comparison.csv").filter(({ against }) => against !== "");
beforeAll(() => nmse("base"));

test("runs on the same instances are compared in pairs, and their configs' difference is told", () => {
  nmse("louder", "--set noiseVariance=1e-7");
  const { stderr } = succeed("compare base louder --out paired --figures svg");
  expect(stderr).toMatch("noiseVariance differs: 1e-8 in base; 1e-7 in louder");
  expect(rowsOf("paired/configs.csv").map(({ key, run }) => `${key} ${run}`)).toEqual([
    "noiseVariance base",
    "noiseVariance louder",
  ]);
  const error = later("paired").find(({ measure }) => measure === "final_nmse_db");
  expect(error).toMatchObject({
    run: "louder",
    method: "8 pairs",
    verdict: "higher",
    difference: expect.closeTo(10, 0),
  });
  // The instances' own errors scatter far more than that.
  expect(error.difference_high - error.difference_low).toBeLessThan((error.ci_high - error.ci_low) / 5);
  for (const figure of ["overlay", "differences"])
    expect(text(`paired/${figure}.svg`)).toMatch(/>(Differences from )?base</);
});

test("another seed is an independent sample, and no clear difference", () => {
  nmse("reseeded", "--seed 7");
  succeed("compare base reseeded --no-plots --out independent");
  expect(later("independent")).toMatchObject([0, 1].map(() => ({ method: "independent", verdict: "unclear" })));
});

test("a solver that the first run lacks is set against that run's own", () => {
  nmse("other", "--solvers ssamp-em");
  succeed("compare base other --no-plots --out across");
  expect(later("across")[0]).toMatchObject({
    solver: "ssamp-em",
    against: "chainamp",
    measure: "iterations",
    verdict: "higher",
  });
});

test("thresholds are compared across matrices, with both intervals", () => {
  for (const matrix of ["gaussian", "subsample"])
    succeed(
      `pt --solvers efla --set n=128 --set mOverN=0.7 --set matrix=${matrix} --trials 30 --no-plots --out ${matrix}`,
    );
  succeed("compare gaussian subsample --out thresholds --figures svg");
  const [[good], [poor]] = ["gaussian", "subsample"].map((run) => rowsOf(run, "curve.csv"));
  expect(later("thresholds")).toMatchObject([
    {
      verdict: "lower",
      difference: expect.closeTo(poor.k_over_m - good.k_over_m, 3),
      difference_high: expect.closeTo(
        poor.k_over_m - good.k_over_m + Math.hypot(poor.ci_high - poor.k_over_m, good.k_over_m - good.ci_low),
        3,
      ),
    },
  ]);
});

test.each(["adaptive", "nmse", "runtime", "hist", "se"])(
  "a %s run of the first release is level with its copy",
  (name) => {
    for (const copy of ["a", "b"])
      cpSync(`${ROOT}/test/fixtures/runs/0.1.0/finished/${name}`, at(name, copy), { recursive: true });
    expect(succeed(`compare ${name}/a ${name}/b --out ${name}/both`).stderr).toMatch("the configs are the same");
    expect(new Set(later(`${name}/both`).map(({ difference }) => difference))).toEqual(new Set([0]));
    expect(existsSync(at(name, "both/overlay.png"))).toBe(true);
  },
);

test("what cannot be compared is refused, and no input is replaced", () => {
  nmse("twin");
  succeed("pt --solvers chainamp --set n=64 --trials 4 --no-plots --out curve");
  for (const [line, message] of [
    ["base", /two or more/],
    ["base base/", /given twice/],
    ["base absent", /absent is not a run folder/],
    ["base curve", /base is a run of nmse, but curve is one of pt/],
    ["base twin --out twin --overwrite", /this run's input/],
  ])
    expect(cli(`compare ${line}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
