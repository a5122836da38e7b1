// What counts as a success: the errors of x and of its jumps, or that of x alone.
import { jumpNmse } from "../../src/base/vector.ts";
import { rowsOf, succeed, text, write } from "../support/files.ts";

const vector = (...values) => Float64Array.from(values);

test("the error of the jumps is blind to a constant, and on an image counts both directions", () => {
  expect(jumpNmse(vector(7, 7, 9, 9), vector(0, 0, 2, 2))).toBe(0);
  // The jump of 2 is one place late, so two differences are each wrong by 2.
  expect(jumpNmse(vector(0, 0, 0, 2), vector(0, 0, 2, 2))).toBe(8 / 4);
  // As 2 x 2, the truth has two jumps down. The missing corner spoils one of them, and adds one across.
  expect(jumpNmse(vector(0, 0, 2, 0), vector(0, 0, 2, 2), 2)).toBe(8 / 8);
  // The end of a row is no neighbour of the start of the next.
  expect(jumpNmse(vector(1, 0, 1, 0), vector(0, 1, 0, 1), 2)).toBe(8 / 2);
});

test("a long walk that passes by the error of x alone fails by that of its jumps", () => {
  const line =
    "pt --solvers tvamp-condat --set n=8192 --set matrix=wht --set mOverN=0.5 --set search=grid --set kOverM=[0.3,0.55] " +
    "--set maxIterations=150 --trials 6 --no-plots";
  succeed(`${line} --out recovery`);
  succeed(`${line} --set criterion=nmse --out nmse`);
  const successes = (folder) => rowsOf(folder, "grid.csv").map((cell) => cell.successes);
  expect(successes("recovery")).toEqual([6, 0]);
  expect(successes("nmse")[1]).toBeGreaterThanOrEqual(4);
  for (const { success, nmse_db, jump_nmse_db } of rowsOf("recovery/trials.csv"))
    expect(success).toBe(Number(nmse_db <= -40 && jump_nmse_db <= -40));
});

test("no solver seems to need fewer measurements when a constant is added to the signal", () => {
  const steps = Array.from({ length: 200 }, (_, i) => Math.sin(1 + 7 * Math.floor(i / 20)));
  const least = (offset) => {
    write(`plus-${offset}.txt`, steps.map((value) => value + offset).join("\n"));
    const signal = `signal={type:\tfile,path:\tplus-${offset}.txt}`;
    succeed(`pt --solvers chainamp,grampa-bg,tvamp-condat --set ${signal} --trials 30 --no-plots --out plus-${offset}`);
    return rowsOf(`plus-${offset}/least.csv`);
  };
  const [plain, raised] = [0, 100].map(least);
  expect(plain).toHaveLength(3);
  for (const [k, { ci_low }] of plain.entries()) expect(raised[k].ci_high).toBeGreaterThan(ci_low);
});

const BOTH = "Success: the errors of x and of its jumps are both under -40 dB (criterion: recovery).";
const ALONE = "Success: the error of x alone is under -40 dB (criterion: nmse).";

test.each([
  ["pt --set n=64 --set mOverN=0.5 --trials 6", "curve", BOTH],
  ["pt --set n=64 --set mOverN=0.5 --trials 6 --set criterion=nmse", "curve", ALONE],
  ["pt --set shape=[16,16] --set matrix=dct --trials 4", "least", BOTH],
  ["nmse --set n=64 --trials 2", "trace", ALONE],
  ["nmse --set n=64 --trials 2 --set criterion=recovery", "trace", BOTH],
  ["runtime --set n=[64,128] --trials 2", "runtime", ALONE],
])("%s says which criterion it used, in its table and its figure", (line, figure, sentence) => {
  const { stdout } = succeed(`${line} --solvers ssamp-em --figures svg --out said --overwrite`);
  expect(stdout).toContain(sentence);
  expect(text("said", `${figure}.svg`)).toContain(sentence);
});

test("compare names the criterion of each run when they differ", () => {
  const { stdout } = succeed("compare recovery nmse --figures svg --out compared");
  for (const shown of [stdout, text("compared/overlay.svg")])
    expect([shown.includes(`recovery. ${BOTH}`), shown.includes(`nmse. ${ALONE}`)]).toEqual([true, true]);
});

test("curve.csv gives the width of the transition, which narrows as N grows", () => {
  const width = (n) => {
    succeed(`pt --solvers ssamp-em --set n=${n} --set matrix=dct --set mOverN=0.5 --set search=grid --set kOverM=0.3:0.04:0.9 \
--set maxIterations=150 --trials 10 --no-plots --out n-${n}`);
    return rowsOf(`n-${n}/curve.csv`)[0].width;
  };
  const [short, long] = [64, 1024].map(width);
  expect(long).toBeGreaterThan(0);
  expect(long).toBeLessThan(short / 2);
});
