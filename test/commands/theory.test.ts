// State evolution against measurement, and against closed forms.
import { existsSync } from "node:fs";
import { dot, energy, mean } from "../../src/base/vector.ts";
import { drawSignal, randomStream } from "../../src/index.ts";
import { singularValues } from "../../src/operators/conditioned.ts";
import { geometricSpectrum, independentSpectrum } from "../../src/operators/spectrum.ts";
import { typicalPower } from "../../src/simulation/theory/task.ts";
import { at, rowsOf, succeed, text, write } from "../support/files.ts";

const momentOf = ({ values, weights }, power) =>
  dot(
    values.map((value) => value ** power),
    weights,
  );

test("the spectra have the moments of Marchenko and Pastur's law, and of a drawn matrix", () => {
  const law = independentSpectrum(0.25);
  expect([1, 2, -1].map((power) => momentOf(law, power))).toEqual(
    [4, 16 * 1.25, 1 / 3].map((one) => expect.closeTo(one, 6)),
  );
  const drawn = singularValues(2000, 30, 4000).map((value) => value ** -2);
  expect(momentOf(geometricSpectrum(0.5, 30), -1) / mean(drawn)).toBeCloseTo(1, 2);
});

test("the typical power of a walk is the geometric mean of those that are drawn", () => {
  const random = randomStream(1);
  const logs = Array.from({ length: 3000 }, () =>
    Math.log(energy(drawSignal(400, 0.2, random, { sigma0: 2 }).x) / 400),
  );
  expect(Math.exp(mean(logs)) / typicalPower(80, { sigma0: 2 })).toBeCloseTo(1, 1);
});

test.each([
  ["gaussian", ["chainamp", "tvamp-condat", "tv-exact"], "snrDb: 45"],
  ["{ type: conditioned, condition: 100 }", ["chainvamp"], "noiseVariance: 1e-4"],
])("on %s, the final errors of %j lie near theory", (matrix, solvers, noise) => {
  write(
    "near.yaml",
    `n: 600\ntrials: 24\nmaxIterations: 60\nmatrix: ${matrix}\nsolvers: [${solvers}]\ncases: [{ kOverM: 0.15, mOverN: 0.5 }]\n${noise}\ntheory: true`,
  );
  const { stdout } = succeed("nmse --config near.yaml --figures svg --out near --overwrite");
  for (const { solver, final_nmse_db, final_nmse_db_high } of rowsOf("near/iterations.csv")) {
    const predicted = rowsOf("near/theory.csv").findLast((row) => row.solver === solver).nmse_db;
    expect(Math.abs(predicted - final_nmse_db)).toBeLessThan(0.7 + final_nmse_db_high - final_nmse_db);
    expect(stdout).toMatch(RegExp(`${solver}, theory +${predicted.toFixed(1)}`));
  }
  expect(text("near/theory.csv")).toMatch(/^solver,k_over_m,m_over_n,iteration,nmse_db\n/);
  expect(text("near/trace.svg")).toMatch(/stroke-width="5".*>state evolution</s);
});

test("pt draws each solver's own theory, says why the others have none, and keeps its trials when theory is added", () => {
  const line =
    "pt --solvers ssamp-em,chainamp,chainvamp,tv-exact --set n=48 --set mOverN=0.5 --trials 4 --set matrix=conditioned --out curves";
  succeed(`${line} --no-plots`);
  const { stderr } = succeed(`${line} --set theory=true --figures svg`);
  expect(stderr).toMatch(
    /ssamp-em: its denoiser has memory.*chainamp: on conditioned, the entries are not.*reused 16 /s,
  );
  // Without noise the spectrum makes no difference, so these are the thresholds of AMP and of TV on a Gaussian matrix.
  expect(rowsOf("curves/theory.csv")).toEqual([
    { solver: "chainvamp", matrix: "conditioned", m_over_n: 0.5, k_over_m: expect.closeTo(0.64, 1.5) },
    { solver: "tv-exact", matrix: "conditioned", m_over_n: 0.5, k_over_m: expect.closeTo(0.385, 1.5) },
  ]);
  expect(text("curves/curve.svg")).toMatch(">state evolution<");
});

test("in noise, conditioning lowers vector AMP's threshold as theory says", () => {
  const config = {
    n: 300,
    mOverN: 0.5,
    trials: 24,
    solvers: ["chainvamp"],
    noiseVariance: 1e-4,
    successNmse: 1e-3,
    theory: true,
  };
  write("noisy.json", JSON.stringify({ ...config, matrix: "conditioned", sweep: { "matrix.condition": [1, 100] } }));
  succeed("pt --config noisy.json --figures svg --out noisy");
  const [measured, predicted] = ["curve", "theory"].map((name) =>
    rowsOf(`noisy/${name}.csv`).map((row) => row.k_over_m),
  );
  expect(predicted[0] - predicted[1]).toBeGreaterThan(0.12);
  for (const k of [0, 1]) expect(Math.abs(measured[k] - predicted[k])).toBeLessThan(0.07);
  expect(text("noisy/table.md")).toMatch(`\\[${predicted[1].toFixed(2)}\\]`);
});

test.each([
  ["signal=cauchy", "finite variance"],
  ["signal.texture=0.1", "texture"],
  ["channel=quantise", "a channel"],
  ["matrix=toeplitz", "on toeplitz"],
  ["matrix.type=gaussian --set matrix.mean=1", "with a mean"],
  ["solvers.chainvamp.components=[2,4]", "its options are tuned"],
  ["matrix.type=gaussian --set matrix.ramp=20", "through a ramp"],
])("with %s nothing is drawn, and a note says why", (setting, reason) => {
  const line = `nmse --solvers chainvamp --set n=48 --trials 1 --set theory=true --set ${setting} --no-plots --out none --overwrite`;
  expect(succeed(line).stderr).toMatch(RegExp(`no theory.*${reason}`));
  expect(existsSync(at("none/theory.csv"))).toBe(false);
});
