// Each check of the verdict is tripped alone: by its evidence, and by a simulated problem.
import { readFileSync } from "node:fs";
import { drawProblem } from "../../../scripts/audit-problems.js";
import { mean } from "../../../src/base/vector.ts";
import { apply, drawSignal, randomStream, recover } from "../../../src/index.ts";
import { convolution } from "../../../src/operators/convolution.ts";
import { toSource } from "../../../src/operators/source.ts";
import { CHECKS } from "../../../src/recover/signal/checks.ts";
import { gatherEvidence } from "../../../src/recover/signal/evidence.ts";
import { examine } from "../../../src/recover/signal/recover.ts";
import { everyRow } from "../../../src/recover/signal/rows.ts";
import { judge } from "../../../src/recover/verdict.ts";
import { ROOT } from "../../support/files.ts";
import { gaussianRows, times } from "../../support/problems.ts";

const noisy = (y, size, random = randomStream(9)) => y.map((value) => value + size * random.normal());
const x = new Float64Array(120).fill(1).fill(3, 30, 70).fill(2, 70);
const H = gaussianRows(60, 120, randomStream(1));
const [good, sound] = examine(H, noisy(times(H, x), 0.1));

const FLAT = { error: 0.9, roughness: 1e-4, misfit: 2, plainlyNoise: false };
/** For each check, evidence just past its limit and just short of it. */
const LIMITS = {
  "not finite": ["failed", { finite: false }, {}],
  "large error": ["failed", { error: 0.21, texture: 0.011 }, { error: 0.59, texture: 0.009 }],
  "level lost": ["failed", { level: "lost" }, {}],
  "named solver fails": ["failed", { named: { gap: 0.21 } }, { named: { gap: 0.21 }, error: 0.03 }],
  error: ["uncertain", { error: 0.011 }, { error: 0.009 }],
  "hidden steps": ["uncertain", { ...FLAT, roughness: 0.001 }, { ...FLAT, roughness: 0.0008 }],
  "rival offset": ["uncertain", { rival: 0.011 }, { rival: 0.009 }],
  "chains disagree": ["uncertain", { split: 0.26 }, { split: 0.24 }],
  "could be x": ["uncertain", { error: 0.006, texture: 0.008, drift: 0.007 }, { error: 0.006, texture: 0.013 }],
  "correlated residual": ["uncertain", { lagOneZ: 4.1 }, { lagOneZ: 9, exact: true }],
  staircase: ["uncertain", { slope: 0.7, jumps: 16 }, { slope: 1, jumps: 15 }],
  overspent: ["uncertain", { spent: 0.56 }, { spent: 0.54 }],
  "no posterior": ["uncertain", { fallback: "too large" }, {}],
  clipped: ["uncertain", { clipped: { count: 5, dropped: true } }, {}],
  "lone spike": ["uncertain", { spike: "row 3" }, {}],
  "constant y": ["uncertain", { constant: true }, {}],
  "beyond sigma": ["uncertain", { noiseRatio: 2.1 }, { noiseRatio: 1.9 }],
  "unseen entries": ["uncertain", { unseen: 1, solver: "chainamp" }, { unseen: 1, solver: "gibbs" }],
  "level unseen": ["uncertain", { level: "unseen" }, {}],
  "named solver differs": ["uncertain", { named: { gap: 0.006 } }, { named: { gap: 0.004 } }],
};

test("the checks are those of this test and of the manual, in order", () => {
  const manual = readFileSync(`${ROOT}/docs/reference/recover.md`, "utf8");
  const listed = [...manual.matchAll(/^\| `([\w ]+)` +\| `(?:failed|uncertain)` +\|/gm)].map(([, name]) => name);
  const names = CHECKS.map(({ name }) => name);
  expect([listed, Object.keys(LIMITS)]).toEqual([names, names]);
  expect(good).toMatchObject({ verdict: "trusted", checks: [] });
});

test.each(Object.entries(LIMITS))(
  "%s sets the verdict alone, and only past its limit",
  (name, [verdict, past, short]) => {
    expect(judge(CHECKS, { ...sound, ...past })).toEqual({
      verdict,
      checks: [name],
      reasons: [expect.stringMatching(/\w \w/)],
    });
    expect(judge(CHECKS, { ...sound, ...short }).checks).not.toContain(name);
  },
);

test("texture that is small by itself is not blamed for a large error", () => {
  expect(judge(CHECKS, { ...sound, error: 0.019, texture: 0.009 }).checks).toEqual(["error"]);
});

test("a flat x is judged against its level, and not by what concerns jumps", () => {
  expect(judge(CHECKS, { ...sound, ...FLAT, split: 9, texture: 9 }).verdict).toBe("trusted");
  expect(judge(CHECKS, { ...sound, ...FLAT, roughness: 0.01, misfit: 0.9 }).checks).toEqual(["large error"]);
  expect(judge(CHECKS, { ...sound, ...FLAT, error: 0.49 }).checks).toEqual(["hidden steps"]);
  expect(judge(CHECKS, { ...sound, ...FLAT, rows: 11 }).checks).toEqual(["hidden steps"]);
  expect(judge(CHECKS, { ...sound, ...FLAT, roughness: 0.022 }).checks).toEqual(["hidden steps"]);
  expect(judge(CHECKS, { ...sound, ...FLAT, roughness: 0.023 }).checks).toEqual(["large error"]);
  expect(judge(CHECKS, { ...sound, ...FLAT, roughness: 0.19, plainlyNoise: true }).checks).toEqual(["hidden steps"]);
  expect(judge(CHECKS, { ...sound, ...FLAT, roughness: 0.21, plainlyNoise: true }).checks).toEqual(["large error"]);
  expect(judge(CHECKS, { ...sound, ...FLAT, unseen: 1, solver: "gibbs" }).checks).toEqual([]);
});

test("an entry whose only row is left out is in doubt, if it lies at a jump", () => {
  const identity = Array.from(x, (_, j) => x.map((_value, i) => Number(i === j)));
  const jump = x.findIndex((value) => value !== x[0]);
  const { estimate, std, dropped } = recover(identity, noisy(x, 1e-3).with(jump, Number.NaN));
  expect(dropped).toEqual([jump]);
  expect(std[jump]).toBeGreaterThan(Math.abs(x[jump] - x[0]) / 3);
  expect(Math.abs(estimate[jump] - x[jump])).toBeLessThan(2 * std[jump]);
});

test("AMP hands over to gibbs when it is only just sure enough", () => {
  const { H, y } = drawProblem(randomStream(12006, { problem: 296 }));
  expect(examine(H, y)[0]).toMatchObject({ solver: "gibbs", verdict: "uncertain" });
  expect([good.solver, sound.exact]).toEqual([expect.stringMatching(/^chain/), false]);
});

test("a value that is not finite is never trusted, however exact its solver calls it", () => {
  const data = everyRow(toSource(H), times(H, x));
  const attempt = { ...good, exact: true };
  expect(judge(CHECKS, gatherEvidence(data, attempt)).verdict).toBe("trusted");
  for (const key of ["estimate", "std", "fitted"])
    expect(judge(CHECKS, gatherEvidence(data, { ...attempt, [key]: good[key].with(3, Number.NaN) })).checks).toEqual([
      "not finite",
    ]);
  const tiny = H.map((row) => row.map((value) => value * 1e-200));
  expect(() =>
    recover(
      tiny,
      data.y.map((value) => value * 1e200),
    ),
  ).toThrow(/x would overflow/);
});

describe("simulated problems trip", () => {
  const kernel = Float64Array.of(1, 4, 6, 4, 1).map((tap) => tap / 16);
  const blurred = (signal) => apply(convolution(kernel, signal.length, "nearest"), signal);
  const throughBlur = (y) => recover({ kernel, edge: "nearest" }, y).checks;

  test("could be x, by drift and by texture", () => {
    const drifting = blurred(x).map((value, j) => value + 0.5 * Math.cos((Math.PI * j) / 120));
    expect(recover({ kernel, edge: "nearest" }, noisy(drifting, 0.01)).reasons).toEqual([
      expect.stringMatching(/could be drift/),
    ]);
    expect(recover(H, times(H, noisy(x, 0.17))).reasons).toEqual([expect.stringMatching(/fine texture/)]);
  });

  test("hidden steps, where the misfit is shown to be noise, and large error where it is texture", () => {
    const random = randomStream(4);
    const masks = Array.from({ length: 56 }, () => new Float64Array(64).map(() => Number(random.uniform() < 0.5)));
    const level = new Float64Array(64).fill(1);
    // Both leave the same misfit.
    expect(recover(masks, noisy(times(masks, level), 1.6)).checks).toEqual(["hidden steps"]);
    expect(recover(masks, times(masks, noisy(level, 0.4))).checks).toEqual(["large error"]);
  });

  test("large error, by a white x through orthogonal rows, where texture and noise look alike", () => {
    const { H, y } = drawProblem(randomStream(12002, { problem: 271 }));
    expect(recover(H, y).checks).toEqual(["large error"]);
  });

  test.each([
    ["that rules out all texture", 12007, 177],
    ["that leaves it in doubt by a fifth of its level", 12003, 177],
  ])("hidden steps, by a constant x under noise %s", (_name, seed, problem) => {
    const { H, y } = drawProblem(randomStream(seed, { problem }));
    expect(recover(H, y).checks).toEqual(["hidden steps"]);
  });

  test("clipped, by an exact y whose ties no plateau of x would make", () => {
    const sums = Array.from(x, (_, j) => x.map((_value, i) => Number(i <= j)));
    const clipped = times(sums, x).map((value) => Math.min(value, 200));
    expect(recover(sums, clipped)).toMatchObject({ checks: ["clipped"], dropped: [] });
    expect(throughBlur(blurred(x))).toEqual([]);
    expect(recover(sums, times(sums, x.slice().fill(0, 0, 30))).checks).toEqual([]);
  });

  test("clipped, by a ceiling that is all that makes a fit of the noise look exact", () => {
    const problem = drawProblem(randomStream(9000, { problem: 73 }));
    expect(recover(problem.H, problem.y).checks).toEqual(["clipped"]);
  });

  test("correlated residual, by a hum", () => {
    const clean = times(gaussianRows(200, 120, randomStream(2)), x);
    const hum = clean.map((value, j) => value + 3 * Math.sin(j / 2));
    expect(recover(gaussianRows(200, 120, randomStream(2)), hum).checks).toEqual(["correlated residual"]);
  });

  test("no correlated residual, by white noise beside many jumps", () => {
    const { H, y } = drawProblem(randomStream(12004, { problem: 117 }));
    expect(recover(H, y).checks).toEqual([]);
  });

  test("staircase, by a ramp that outweighs x", () => {
    expect(throughBlur(noisy(blurred(x.map((value, i) => value + i / 8)), 0.01))).toContain("staircase");
  });

  test("rival offset, by a start that might be a first entry", () => {
    const sums = Array.from(x, (_, j) => x.map((_value, i) => Number(i <= j)));
    const y = times(
      sums,
      x.map((value) => value - mean(x)),
    );
    const startingAt = (start) =>
      recover(
        sums,
        noisy(y, 0.05).map((value) => value + start),
      ).checks;
    expect([startingAt(0), startingAt(200)]).toEqual([[], []]);
    expect([2, 3, 4, 6, 8].flatMap(startingAt)).toContain("rival offset");
  });

  test("overspent, by as many jumps as measurements", () => {
    const random = randomStream(1);
    const few = gaussianRows(150, 400, random);
    expect(recover(few, times(few, drawSignal(400, 135 / 400, random, { jumps: "exact" }).x)).checks).toEqual([
      "overspent",
    ]);
  });
});
