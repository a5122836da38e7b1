import { agreement } from "../../src/segment/agreement.ts";

const REFERENCE = [
  { start: 0, end: 100, mean: 0 },
  { start: 100, end: 150, mean: 2 },
  { start: 150, end: 200, mean: 1 },
];
const level = (i) => (i < 100 ? 0 : i < 150 ? 2 : 1);

// The reference has the mean 0.75, the variance 0.6875 and the total variation 3.
test.each([
  ["the reference itself", level, 0, 1],
  ["the best flat line", () => 0.75, 1, 0],
  ["steps three probes late", (i) => level(i - 3), 15 / 137.5, 1],
  ["a step twenty probes late", (i) => (i < 120 ? 0 : level(i)), 80 / 137.5, 1 / 3],
  ["a missed step", (i) => (i < 100 ? 0 : 1.5), 25 / 137.5, 0.5],
  ["steps the wrong way", (i) => -level(i), 1000 / 137.5, 0],
  ["a zigzag", (i) => level(i) + (i > 10 && i < 70 && i % 2 ? 0.1 : 0), 0.3 / 137.5, 3 / 9],
])("%s", (_, estimate, errorShare, shapeScore) => {
  expect(
    agreement(
      Float64Array.from({ length: 200 }, (_, i) => estimate(i)),
      REFERENCE,
    ),
  ).toEqual({
    errorShare: expect.closeTo(errorShare, 10),
    shapeScore: expect.closeTo(shapeScore, 10),
  });
});

test("a smooth slope is not a step", () => {
  const slope = Float64Array.from({ length: 150 }, (_, i) => i / 75);
  expect(agreement(slope, REFERENCE.slice(0, 2)).shapeScore).toBeCloseTo(16 / 150, 10);
});

test("a reference with no step scores nothing", () => {
  expect(agreement(new Float64Array(100), REFERENCE.slice(0, 1))).toEqual({
    errorShare: Number.NaN,
    shapeScore: Number.NaN,
  });
});
