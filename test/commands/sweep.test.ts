import { normals } from "../../src/base/random.ts";
import { fitLevels } from "../../src/commands/nmse/task.ts";
import { apply, createMatrix, randomStream } from "../../src/index.ts";
import { findRegions } from "../../src/signals/images/regions.ts";
import { lusolve, multiply, transpose } from "../support/algebra.ts";
import { cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { largestGap } from "../support/problems.ts";
import { tables } from "../support/runs.ts";

const header = (...path) => text(...path).split("\n")[0];

test("the floor is the least-squares fit of the levels", () => {
  const random = randomStream(1);
  const [H, y, starts] = [createMatrix("gaussian", 12, 30, random), normals(12, random), [0, 1, 9, 22]];
  const segmentOf = (i) => starts.findLastIndex((start) => start <= i);
  const At = starts.map((_, k) => [
    ...apply(
      H,
      Array.from({ length: 30 }, (_zero, i) => Number(segmentOf(i) === k)),
    ),
  ]);
  const levels = lusolve(multiply(At, transpose(At)), multiply(At, [...y])).flat();
  expect(
    largestGap(
      fitLevels(
        H,
        y,
        findRegions(
          Float64Array.from({ length: 30 }, (_, i) => segmentOf(i)),
          [1, 30],
        ),
      ),
      Array.from({ length: 30 }, (_, i) => levels[segmentOf(i)]),
    ),
  ).toBeLessThan(1e-10);
});

describe("a sweep of the noise", () => {
  write(
    "noisy.yaml",
    "n: 256\ntrials: 6\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]\nsolvers: [chainamp]\nsweep: { noiseVariance: [1e-8, 1e-6, 0] }",
  );
  beforeAll(() => succeed("nmse --config noisy.yaml --out noisy --figures svg"));

  test("adds a last column, and gives what a run at each level gives", () => {
    expect(header("noisy/iterations.csv")).toBe(
      "solver,k_over_m,m_over_n,trials,reached,mean_iterations,std_error,final_nmse_db,noise_variance,paper,final_nmse_db_low,final_nmse_db_high,median_final_nmse_db,jump_f1",
    );
    succeed("nmse --config noisy.yaml --set sweep={} --set noiseVariance=1e-6 --no-plots --out one");
    for (const [file, rows] of Object.entries(tables("one")))
      expect(tables("noisy")[file].filter((row) => row.noise_variance === 1e-6)).toEqual(
        rows.map((row) => ({ ...row, noise_variance: 1e-6 })),
      );
  });

  test("has a floor that falls with the noise, and that chainamp reaches", () => {
    const [quiet, loud] = rowsOf("noisy/floor.csv");
    expect([quiet.snr_db - loud.snr_db, loud.final_nmse_db - quiet.final_nmse_db]).toEqual([
      expect.closeTo(20, 1),
      expect.closeTo(20, 1),
    ]);
    // Least squares on K + 1 levels keeps that many of the M dimensions of the noise.
    expect(Math.abs(quiet.final_nmse_db + quiet.snr_db - 10 * Math.log10(13.8 / 128))).toBeLessThan(2.5);
    expect(rowsOf("noisy/iterations.csv")[0].final_nmse_db).toBeCloseTo(quiet.final_nmse_db, 0);
    expect(text("noisy/noise.svg")).toMatch(/SNR \(dB\)/);
  });

  test("picks candidates for their final error, and not their speed", () => {
    const choice = (more) => {
      const { stdout } = succeed([
        "nmse",
        "--config",
        "noisy.yaml",
        "--set",
        "solvers=[{name: efla, lambdaFactor: [0.5, 2]}]",
        "--set",
        more,
        "--no-plots",
        "--json",
      ]);
      return JSON.parse(stdout).tables.choices[0].options;
    };
    expect([choice("sweep={noiseVariance: [1e-10]}"), choice("sweep={}")]).toEqual([
      "lambdaFactor=0.5",
      "lambdaFactor=2",
    ]);
  });

  test.each([
    ["sweep.trials=[1,2]", /unknown key/],
    ["sweep.n=[64,1.5]", /sweep.n/],
    ["stopAtTarget=true", /would cut short/],
  ])("refuses %s", (setting, message) => {
    expect(cli(`nmse --config noisy.yaml --set ${setting}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test("a phase transition is swept over both keys, in shards too", () => {
  write(
    "both.yaml",
    "mOverN: [0.5]\ntrials: 12\nsolvers: [chainamp]\nsweep: { n: [64, 128], noiseVariance: [1e-10, 1] }",
  );
  succeed("pt --config both.yaml --out both --figures svg");
  expect(header("both/curve.csv")).toMatch(/,trials,noise_variance,n,width$/);
  expect(header("both/trials.csv")).toMatch(/^solver,matrix,n,.*,seconds,noise_variance,jump_nmse_db$/);
  expect(rowsOf("both/curve.csv").map(({ noise_variance, n, fit }) => [noise_variance, n, fit])).toEqual([
    [1e-10, 64, "ok"],
    [1e-10, 128, "ok"],
    [1, 64, "below-range"],
    [1, 128, "below-range"],
  ]);
  expect(text("both/curve.svg")).toMatch(/\u0394 = 1e-10, N = 128/);
  for (const i of [1, 2]) succeed(`pt --config both.yaml --shard ${i}/2 --out parts/${i}`);
  succeed("merge parts --out whole --no-plots");
  expect(tables("whole")).toEqual(tables("both"));
});
