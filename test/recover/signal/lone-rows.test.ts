// Outliers that a few jumps explain, in simulated problems.
import { drawProblem } from "../../../scripts/audit-problems.js";
import { randomStream, recover } from "../../../src/index.ts";
import { toSource } from "../../../src/operators/source.ts";
import { loneRows } from "../../../src/recover/signal/lone-rows.ts";
import { everyRow } from "../../../src/recover/signal/rows.ts";
import { times } from "../../support/problems.ts";

const x = new Float64Array(64).fill(1).fill(3, 13, 29).fill(2, 29);
const matrixOf = (entry, rows = 64) =>
  Array.from({ length: rows }, (_, j) => x.map((_value, i) => Number(entry(j, i))));
const [IDENTITY, SUMS] = [matrixOf((j, i) => i === j), matrixOf((j, i) => i <= j)];
const loneIn = (H, estimate, { std = 0 } = {}) =>
  loneRows(everyRow(toSource(H), times(H, estimate)), { estimate, std: estimate.map(() => std), instrument: {} });

test.each([
  ["the identity", IDENTITY, [20], /row 21 alone makes a spike/],
  ["the identity", IDENTITY, [0], /row 1 alone makes a spike/],
  ["the identity", IDENTITY, [20, 40, 50], /rows 21, 41, 51 alone make spikes/],
  ["running sums", SUMS, [20], /row 21 alone makes a spike/],
])("outliers through %s are named (%#)", (_name, H, rows, reason) => {
  const y = times(H, x);
  expect(recover(H, y).verdict).toBe("trusted");
  const spoilt = y.map((value, j) => value + (rows.includes(j) ? 30 + j : 0));
  expect(recover(H, spoilt).reasons).toEqual([expect.stringMatching(reason)]);
});

test.each([
  ["a box blur, where it makes a comb", 9000, 70],
  ["running sums, where it makes an offset too", 9004, 36],
])("so is one near the start of %s", (_name, seed, problem) => {
  const { H, y } = drawProblem(randomStream(seed, { problem }));
  expect(recover(H, y).checks).toEqual(["lone spike"]);
});

test("a spike is as wide as its row, and is not lone if a second row sees it", () => {
  const means = matrixOf((j, i) => i >> 2 === j, 16);
  expect(loneIn(means, x.slice().fill(9, 40, 44))).toEqual([10]);
  expect(loneIn(means, x.slice().fill(9, 40, 48))).toEqual([]);
  expect(loneIn([...IDENTITY, IDENTITY[40]], x.with(40, 9))).toEqual([]);
});

test("through running sums, a lone row makes a spike up and one down", () => {
  const doublet = x.with(40, 9).with(41, -5);
  expect([loneIn(SUMS, doublet), loneIn(SUMS, x.with(40, 9))]).toEqual([[40], []]);
});

test("a spike matters beside x's variance and the doubt about it, at any scale", () => {
  expect([3, 4].map((height) => loneIn(IDENTITY, x.with(40, height)))).toEqual([[], [40]]);
  expect(loneIn(IDENTITY, x.with(40, 4), { std: 1.5 })).toEqual([]);
  for (const unit of [1e-170, 1e170]) {
    const scaled = (values) => values.map((value) => unit * value);
    expect([loneIn(IDENTITY.map(scaled), x.with(40, 4)), loneIn(IDENTITY, scaled(x.with(40, 4)))]).toEqual([
      [40],
      [40],
    ]);
  }
});

test("the slowest rows of a transform make no spike, though no other row sees what they do", () => {
  const cosines = matrixOf((k, i) => Math.cos((Math.PI * k * (i + 0.5)) / 64), 24);
  const staircase = x.map((_, i) => Math.cos((Math.PI * ((i >> 3) + 0.5)) / 8));
  expect(loneIn(cosines.slice(1), staircase)).toEqual([]);
  expect(loneIn(cosines, x.slice().fill(1, 0, 56))).toEqual([]);
});
