// No interval of a count, a time or a threshold reaches under zero.
import { thresholdSheets } from "../../src/commands/pt/sheets.ts";
import { explainingIntervals, plusMinus } from "../../src/simulation/wording.ts";
import { rowsOf, succeed } from "../support/files.ts";

test("a wide interval is taken on a log scale, and a narrow one is a half-width", () => {
  // Student's factor for two trials is 12.706, so the margin is 1.2706 times the mean, and e^1.2706 is 3.563.
  expect(plusMinus(100, 10, 2)).toBe("100 (28 to 360)");
  expect(plusMinus(100, 5, 2)).toBe("100±64");
  const captionOf = (cell) => explainingIntervals({ caption: [], rows: [{ solver: "a", cell }] }).caption;
  expect([captionOf("100 (28 to 360)"), captionOf("100±64 (2/3)")]).toEqual([[expect.stringMatching("log scale")], []]);
});

test("a threshold near zero is given with the ends of its interval", () => {
  const point = { solver: "a", m_over_n: 0.5, k_over_m: 0.03, ci_low: 0, ci_high: 0.1, trials: 5 };
  const config = { n: 9, signal: { type: "gaussian" }, successNmse: 1e-4 };
  const [{ rows }] = thresholdSheets(({ file }) => (file === "curve.csv" ? [point] : []), config);
  expect(rows[0]["0.50"]).toBe("0.03 (0.00 to 0.10)");
});

test("two trials give positive intervals in nmse and in compare", () => {
  const { stdout } = succeed("nmse --solvers ssamp-em,efla --set n=200 --trials 2 --no-plots --out two");
  expect(stdout).toMatch(/\d \([\d.]+ to \d+\)/);
  for (const [, mean, margin] of stdout.matchAll(/([\d.]+)±([\d.]+)/g)) expect(+margin).toBeLessThan(+mean);
  succeed("compare two --against efla --no-plots --out compared");
  const counts = rowsOf("compared/comparison.csv").filter((row) => row.measure === "iterations" && row.ci_low !== "");
  expect(Math.min(...counts.map(({ ci_low }) => ci_low))).toBeGreaterThan(0);
});
