import { normals } from "../../src/base/random.ts";
import { randomStream } from "../../src/index.ts";
import { cholesky, solveLower, solveUpper } from "../../src/kernels/cholesky.ts";
import { sharedWorkspace } from "../../src/kernels/workspace.ts";
import { det, lusolve } from "../support/algebra.ts";
import { largestGap } from "../support/problems.ts";

const workspace = sharedWorkspace();
const N = 23;

function banded(width, diagonal) {
  const entry = (j, i) => (i === j ? diagonal : Math.abs(i - j) <= width ? Math.sin(i * j + i + j) : 0);
  const full = Array.from({ length: N }, (_, j) => Array.from({ length: N }, (_zero, i) => entry(j, i)));
  const band = { entries: workspace.doubles(N * (width + 1)), size: N, width, stride: width };
  for (let j = 0; j < N; j++)
    for (let i = Math.max(j - width, 0); i <= j; i++) band.entries[j * band.stride + i] = full[j][i];
  return { full, band };
}

test.each([0, 1, 10, N - 1])("a band of width %i has the determinant and solutions of its full matrix", (width) => {
  const { full, band } = banded(width, 15);
  expect(2 * cholesky(workspace, band)).toBeCloseTo(Math.log(det(full)), 9);
  const sides = normals(11 * N, randomStream(width));
  const solved = workspace.copy(sides);
  solveLower(workspace, band, solved, N);
  for (let at = 0; at < sides.length; at += N) {
    solveUpper(band, solved.subarray(at, at + N));
    expect(largestGap(solved.subarray(at, at + N), lusolve(full, [...sides.subarray(at, at + N)]).flat())).toBeLessThan(
      1e-12,
    );
  }
});

test("a matrix that is not positive definite has no factor", () => {
  expect(cholesky(workspace, banded(5, 0.5).band)).toBeNaN();
});
