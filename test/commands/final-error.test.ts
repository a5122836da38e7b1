import { jumpF1 } from "../../src/simulation/jump-score.ts";
import { rowsOf, succeed, text, write } from "../support/files.ts";

write("small.yaml", "n: 128\ntrials: 5\nsolvers: [chainamp]\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]");
const NMSE = "nmse --config small.yaml --out out --overwrite";

test.each([
  ["seed=2", "Iterations"],
  ["noiseVariance=1e-7", "Final NMSE"],
  ["snrDb=80", "Final NMSE"],
  ["matrix.type=conditioned --set matrix.condition=1", "Final NMSE"],
  ["maxIterations=2", "Final NMSE"],
])("with %s, table.tex holds: %s", (setting, subject) => {
  const { stdout } = succeed(`${NMSE} --no-plots --set ${setting}`);
  expect([stdout.startsWith(subject), text("out/table.tex").includes(subject)]).toEqual([true, true]);
});

test("the final error has Student's interval and a median, and the trace has a median", () => {
  const { stdout } = succeed(`${NMSE} --no-plots --set snrDb=30`);
  const errors = rowsOf("out/trials.csv")
    .map(({ nmse_db }) => nmse_db)
    .sort((a, b) => a - b);
  const mean = errors.reduce((a, b) => a + b) / 5;
  const margin = 2.776 * Math.sqrt(errors.reduce((total, error) => total + (error - mean) ** 2, 0) / 4 / 5);
  expect(rowsOf("out/iterations.csv")[0]).toMatchObject({
    final_nmse_db_low: expect.closeTo(mean - margin, 1),
    final_nmse_db_high: expect.closeTo(mean + margin, 1),
    median_final_nmse_db: expect.closeTo(errors[2], 1),
  });
  expect(rowsOf("out/trace.csv").at(-1).p50_db).toBeCloseTo(errors[2], 1);
  expect(stdout).toMatch(`${mean.toFixed(1)}\u00b1${margin.toFixed(1)}`);
});

test("one trial that diverges does not hide the rest", () => {
  write(
    "fickle.mjs",
    `let calls = 0;
    export const solvers = { fickle: { start({ H, y }) {
      const estimate = H.adjoint(y).map((value) => value / 3);
      const fails = ++calls === 2;
      let steps = 0;
      return { estimate, step() { if (++steps > 2 && fails) estimate[0] = NaN; } };
    } } };`,
  );
  const { stdout } = succeed(`${NMSE} --plugin fickle.mjs --solvers fickle --jobs 1 --figures svg,vl`);
  expect(stdout).toMatch(/diverged \(median -\d\.\d\)/);
  const median = JSON.parse(text("out/trace.vl.json")).concat[0].layer.find(
    ({ encoding }) => encoding.y.field === "p50_db",
  );
  expect(median.data.values.at(-1).p50_db).toBeCloseTo(rowsOf("out/iterations.csv")[0].median_final_nmse_db, 1);
  expect(text("out/trace.svg")).toMatch(">median<");
  succeed(`${NMSE} --figures svg`);
  expect(text("out/trace.svg")).not.toMatch(">median<");
});

test("the floor stays in a figure for print, with its entry in the legend, and is told the jumps under any texture", () => {
  succeed(`${NMSE} --set sweep={signal.texture:\t[0.01,0.1]} --style column --figures svg`);
  expect(text("out/sweep.svg")).toMatch(/stroke-dasharray="5,4".*>least squares</s);
  const [faint, strong] = rowsOf("out/floor.csv").map(({ final_nmse_db }) => final_nmse_db);
  expect(strong - faint).toBeCloseTo(20, 0);
});

describe("jump_f1", () => {
  const steps = (...places) => Float64Array.from({ length: 30 }, (_, i) => places.filter((at) => at <= i).length);

  test.each([
    [[5, 15, 25], 1],
    [[4, 16, 25], 1],
    [[3, 15, 25], 2 / 3],
    [[5, 6, 15, 25], 6 / 7],
    [[15], 1 / 2],
    [[], 0],
  ])("of jumps at %j against 5, 15 and 25 is %d", (places, score) => {
    expect(jumpF1(steps(...places), steps(5, 15, 25), 1)).toBeCloseTo(score, 12);
  });

  test("passes over what is under a tenth of sigma0, and lets one call stand for one jump", () => {
    const rough = steps(5).map((value, i) => value + 0.04 * (-1) ** i);
    expect([jumpF1(rough, steps(5), 1), jumpF1(steps(6), steps(5, 7), 1)]).toEqual([1, 2 / 3]);
  });

  test("is 1 for a recovery, and less in noise", () => {
    succeed(`${NMSE} --no-plots --set sweep={snrDb:\t[10,100]}`);
    expect(rowsOf("out/iterations.csv").map(({ jump_f1 }) => Math.floor(jump_f1 / 0.8) + Math.floor(jump_f1))).toEqual([
      0, 2,
    ]);
  });
});
