// Each convention is mended, with a note, to just what the right input gives; or it is refused by name.
import { blurProblem, ctProblem, matrixProblem, mriProblem } from "../../../scripts/image-problems.js";
import { normals } from "../../../src/base/random.ts";
import { dot, sum } from "../../../src/base/vector.ts";
import { nmse, randomStream, Workspace } from "../../../src/index.ts";
import { backProject, measure } from "../../../src/operators/images/image-map.ts";
import { painted, rolled, transposedPixels } from "../../../src/recover/image/acquisition.ts";
import { filteredBackProjection } from "../../../src/recover/image/back-projection.ts";
import { blurMap } from "../../../src/recover/image/blur.ts";
import { kspaceMap, withEcho } from "../../../src/recover/image/mri.ts";
import { acquire } from "../../../src/recover/image/recover-image.ts";
import { largestGap } from "../../support/problems.ts";

const mapped = (image, change) => ({ ...image, values: image.values.map(change) });
const noting = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

describe("k-space", () => {
  const problemOf = (n) => mriProblem(n, randomStream(1), { rate: 0.4, pattern: "points", snr: 60, kind: "cells" });
  const zeroFilled = (input) => {
    const found = acquire(input);
    return { notes: found.notes, x: withEcho(found, backProject(kspaceMap(found, new Workspace()), found.y)) };
  };
  const both = (k, change) => ({ ...change(k, 0), imaginary: change({ ...k, values: k.imaginary }, 1).values });

  describe.each([32, 27])("of side %i", (n) => {
    const { input, truth } = problemOf(n);
    const { kspace, mask } = input;
    const right = zeroFilled(input);
    const uncentred = (image) => rolled(image, [n - (n >> 1), n - (n >> 1)]);

    test("gives the centred inverse transform, with nothing to say", () => {
      expect(right.notes).toEqual([]);
      expect(
        nmse(
          zeroFilled({ kspace }).x,
          truth.flatMap((part) => [...part]),
        ),
      ).toBeLessThan(0.01);
    });

    test.each([
      [
        "zeros for missing samples",
        { kspace: both(kspace, (part) => mapped(part, (value, k) => value * mask.values[k])) },
      ],
      ["neither centred", { kspace: both(kspace, uncentred), mask: uncentred(mask) }, /not centred/],
      ["only the mask centred", { kspace: both(kspace, uncentred), mask }, /mask had its centre elsewhere/],
      ["only k-space centred", { kspace, mask: uncentred(mask) }, /mask had its centre elsewhere/],
    ])("with %s", (_, changed, ...[note]) => {
      const { x, notes } = zeroFilled(changed);
      expect(largestGap(x, right.x)).toBeLessThan(1e-5);
      expect(notes).toEqual(note ? noting(note) : []);
    });
  });

  const { kspace, mask } = problemOf(32).input;
  const right = zeroFilled({ kspace, mask }).x;
  const chequered = (k) => both(k, (part) => mapped(part, (value, at) => value * (-1) ** ((at >> 5) + at)));

  test("from a plain FFT has its object put back in the middle", () => {
    const { x, notes } = zeroFilled({ kspace: chequered(kspace), mask });
    expect(largestGap(x, right)).toBeLessThan(1e-5);
    expect(notes).toEqual(noting(/cut in two/));
  });

  test.each([
    ["centred", (k) => k],
    ["shifted", chequered],
    ["plain", (k) => both(chequered(k), (part) => rolled(part, [16, 16]))],
  ])("follows --fft %s", (fft, lay) => {
    expect(largestGap(zeroFilled({ kspace: lay(kspace), fft }).x, zeroFilled({ kspace }).x)).toBeLessThan(1e-5);
  });

  test("and so has a picture that fills its frame, by its seam", () => {
    const ramp = Float64Array.from({ length: 2048 }, (_, k) => (k < 1024 ? 50 + (k >> 5) + (k & 31) : 0));
    const y = measure(kspaceMap(acquire({ kspace }), new Workspace()), ramp);
    const [values, imaginary] = [0, 1].map((part) => y.filter((_, j) => j % 2 === part));
    for (const lay of [(k) => k, chequered])
      expect(largestGap(zeroFilled({ kspace: lay({ ...kspace, values, imaginary }) }).x, ramp)).toBeLessThan(1e-3);
  });

  test("leaves two objects that touch opposite borders, once it is told that they do", () => {
    const bars = Float64Array.from({ length: 2048 }, (_, k) =>
      Number(k < 1024 && Math.abs((k >> 5) - 16) > 8 && Math.abs((k & 31) - 16) < 6),
    );
    const y = measure(
      kspaceMap(acquire({ kspace }), new Workspace()),
      bars.map((value) => value + 0.01),
    );
    const [values, imaginary] = [0, 1].map((part) => y.filter((_, j) => j % 2 === part));
    expect(() => acquire({ kspace: { ...kspace, values, imaginary } })).toThrow(/give --fft centred/);
    expect(acquire({ kspace: { ...kspace, values, imaginary }, fft: "centred" }).origin).toEqual([16, 16]);
  });

  test("with its echo off centre is solved without the slope that this puts on the phase, which the answer keeps", () => {
    const late = (image) => rolled(image, [0, 6]);
    const found = acquire({ kspace: both(kspace, late), mask: late(mask) });
    const solved = backProject(kspaceMap(found, new Workspace()), found.y);
    expect(largestGap(solved, right)).toBeLessThan(1e-5);
    expect(found.notes).toEqual(noting(/\[0, 6\] samples off the centre/));
    expect(
      largestGap(withEcho(found, solved), backProject(kspaceMap({ ...found, echo: [0, 0] }, new Workspace()), found.y)),
    ).toBeLessThan(1e-5);
  });

  test.each([
    [{ kspace: { rows: 32, cols: 32, values: kspace.values.map(Math.abs) } }, /not their magnitude/],
    [{ kspace, mask: painted(16, 64, () => 1) }, /the mask is 16 x 64, and k-space 32 x 32/],
    [{ kspace, mask: mapped(mask, (value, k) => value * k) }, /one other value/],
    [
      {
        kspace: both(kspace, (part) => mapped(part, (value, k) => value * mask.values[k])),
        mask: painted(32, 32, () => 1),
      },
      /samples are zero in k-space/,
    ],
    [{ kspace: painted(1300, 1300, () => -1) }, /over the limit/],
  ])("%# is refused", (input, message) => expect(() => acquire(input)).toThrow(message));
});

describe("a sinogram", () => {
  const scanOf = (options) =>
    ctProblem(32, randomStream(2), { views: 40, span: 180, snr: 200, kind: "cells", ...options });
  const { input, axis } = scanOf({ views: 24 });
  const { sinogram, angles } = input;
  const right = acquire(input);

  test.each([
    [false, 180, 0.03],
    [true, 360, 0.1],
  ])("with a fan %s over %i degrees gives its axis, and by FBP its attenuation", (fan, span, tolerance) => {
    const problem = scanOf({ fan, span, views: 120 });
    const found = acquire(problem.input);
    expect(Math.abs(found.axis - problem.axis)).toBeLessThan(tolerance);
    expect(nmse(filteredBackProjection(found), problem.truth[0])).toBeLessThan(0.02);
  });

  test("from a fan over half a turn gives its axis, though the fan moves each view's centre", () => {
    const problems = [1, 2, 3, 4].map((seed) =>
      ctProblem(32, randomStream(seed), { views: 20, span: 180, fan: true, snr: 200, kind: "phantom" }),
    );
    for (const problem of problems) expect(Math.abs(acquire(problem.input).axis - problem.axis)).toBeLessThan(0.04);
  });

  test("has its bins merged to the pixels, and its lengths in any unit", () => {
    const problem = scanOf({ views: 60 });
    const found = acquire({ ...problem.input, size: 16, binWidth: 1e-3, pixelWidth: 2e-3 });
    const halved = painted(
      16,
      16,
      (i, j) => 250 * sum([0, 1, 32, 33].map((k) => problem.truth[0][64 * i + 2 * j + k])),
    );
    expect(found.scan).toMatchObject({ bins: 20, pixel: 1 });
    expect(nmse(filteredBackProjection(found), halved.values)).toBeLessThan(0.04);
  });

  test.each([
    ["angles in radians", { angles: angles.map((angle) => (angle * Math.PI) / 180) }, /taken as radians/, 1],
    ["a view in each column", { sinogram: transposedPixels(sinogram) }, /transposed/, 1],
    [
      "its angles beside it",
      { sinogram: painted(24, 41, (view, k) => (k ? sinogram.values[40 * view + k - 1] : angles[view])) },
      /holds the angles/,
      1,
    ],
    ["counts", { sinogram: mapped(sinogram, (value) => 5000 * Math.exp(-value / 20)) }, /-ln\(count \/ 5000\)/, 1 / 20],
    ["the wrong sign", { sinogram: mapped(sinogram, (value) => -value) }, /sign was changed/, 1],
  ])("with %s", (_, changes, note, scale) => {
    const found = acquire({ ...input, ...changes });
    expect(
      largestGap(
        found.y,
        right.y.map((value) => scale * value),
      ),
    ).toBeLessThan(1e-6);
    expect(largestGap(found.scan.angles, right.scan.angles)).toBeLessThan(1e-12);
    expect(found.notes).toEqual(noting(note));
    expect(right.notes).not.toEqual(noting(note));
  });

  test("that is square is known to be transposed by its views' equal masses", () => {
    const square = scanOf().input;
    const [plain, turned] = [square.sinogram, transposedPixels(square.sinogram)].map((one) =>
      acquire({ ...square, sinogram: one }),
    );
    expect([square.sinogram.rows, turned.y]).toEqual([square.sinogram.cols, plain.y]);
    expect(plain.notes).not.toEqual(noting(/transposed/));
  });

  test("keeps a stated axis, and knows if the views disagree or cannot tell", () => {
    const [near, far] = [0.15, 0.5].map((error) => acquire({ ...input, axis: axis + error }));
    expect([near.axis, near.axisDoubt, far.axis]).toEqual([axis + 0.15, undefined, axis + 0.5]);
    expect(far.axisDoubt).toMatch(`at bin ${axis.toFixed(1)}`);
    expect(acquire(scanOf({ span: 100, axisError: 0 }).input).axisDoubt).toMatch(/cannot be checked/);
  });

  test("is not cut off by loud noise", () =>
    expect(acquire(scanOf({ snr: 14, axisError: 0 }).input).cutOff).toBe(false));

  const narrow = painted(24, 16, (view, bin) => sinogram.values[40 * view + 12 + bin]);

  test("is cut off by a narrow detector, or by a small image", () => {
    expect(
      [{}, { sinogram: narrow, axis: 8 }, { size: 16 }].map((changes) => acquire({ ...input, ...changes }).cutOff),
    ).toEqual([false, true, true]);
  });

  test.each([
    [scanOf({ span: 90 }).input, /views span only 88 degrees; give --axis BIN \(the middle is 19.5\)/],
    [scanOf({ views: 3, span: 360 }).input, /only 3 views; give --axis/],
    [{ sinogram: narrow }, /not wholly in view; give --axis/],
    [
      { sinogram: painted(24, 40, (view, bin) => Number(bin === 5 + 29 * (view % 2))) },
      /do not follow the angles; give --axis/,
    ],
    [{ angles: angles.slice(1) }, /is 24 x 40, and there are 23 angles/],
    [{ angles: angles.map(() => 5) }, /two that differ/],
    [{ axis: 40 }, /off the detector/],
    [{ sourceDistance: 100 }, /a fan needs/],
    [{ sourceDistance: 100, detectorDistance: 40, binWidth: 1 }, /both distances are from the source/],
    [{ sourceDistance: 10, detectorDistance: 20, binWidth: 1 }, /would reach the source/],
    [{ binWidth: 0.01 }, /all lengths in one unit/],
    [{ sinogram: mapped(sinogram, () => 1) }, /constant/],
    [
      { ...scanOf({ views: 90 }).input, size: 1100, pixelWidth: 0.03 },
      /90 views of 1100 x 1100 pixels are over the limit/,
    ],
  ])("%# is refused", (changes, message) => expect(() => acquire({ ...input, ...changes })).toThrow(message));
});

describe("a kernel", () => {
  const { input } = blurProblem(32, randomStream(3), { snr: 40 });
  const right = acquire(input);

  test.each([
    [9, 12],
    [14, 8],
  ])("is convolved with an image larger than the picture of %i x %i", (rows, cols) => {
    const kernel = painted(3, 3, (i, j) => (1 + 3 * i + j * j) / 51);
    const found = acquire({ measurements: painted(rows, cols, () => 0), kernel });
    const A = blurMap(found, new Workspace());
    const [x, r] = [normals((rows + 2) * (cols + 2), randomStream(1)), normals(rows * cols, randomStream(2))];
    const expected = painted(rows, cols, (i, j) =>
      sum(kernel.values.map((tap, k) => tap * x[(i + 2 - Math.floor(k / 3)) * (cols + 2) + j + 2 - (k % 3)])),
    );
    expect(largestGap(measure(A, x), expected.values)).toBeLessThan(1e-5);
    expect(dot(backProject(A, r), x)).toBeCloseTo(dot(r, expected.values), 4);
  });

  const large = painted(32, 32, (i, j) =>
    Math.max(Math.abs(i - 16), Math.abs(j - 16)) > 5 ? 0 : input.kernel.values[11 * (i - 11) + j - 11],
  );

  test.each([
    ["in grey levels", mapped(input.kernel, (tap) => 900 * tap), noting(/sums to 900/)],
    ["as large as the picture", large, []],
    ["with its origin in the corner", rolled(large, [16, 16]), noting(/origin was taken to be \[0, 0\]/)],
  ])("%s", (_, kernel, notes) => {
    const found = acquire({ ...input, kernel });
    expect([found.shape, found.notes]).toEqual([right.shape, notes]);
    expect(largestGap(found.kernel.values, right.kernel.values)).toBeLessThan(1e-12);
  });

  test.each([
    [{ kernel: input.measurements }, /are the two swapped/],
    [{ kernel: [[1, -1]] }, /positive sum/],
    [{ kernel: [[1, 2], [3]] }, /kernel\[1\] has 1 entries/],
    [{ sinogram: [[1]] }, /one of kspace, sinogram, kernel and matrix/],
  ])("%# is refused", (changes, message) => expect(() => acquire({ ...input, ...changes })).toThrow(message));
});

describe("a matrix", () => {
  const { input } = matrixProblem(12, randomStream(1), { rate: 0.5, density: 0.1, snr: 60 });

  test.each([
    [{ shape: [12, 13] }, /product is 144/],
    [{ shape: [4, 6, 6] }, /a volume is not taken/],
    [{ measurements: [1, 2] }, /72 x 144, but there are 2 measurements/],
    [{ measurements: { real: input.measurements, imaginary: input.measurements } }, /both real, or both complex/],
    [{ views: 7 }, /not 7 equal views/],
    [{ matrix: input.matrix.map((row) => row.map(() => 0)) }, /all zeros/],
  ])("%# is refused", (changes, message) => expect(() => acquire({ ...input, ...changes })).toThrow(message));
});
