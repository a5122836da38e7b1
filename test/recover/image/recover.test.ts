import { readFileSync } from "node:fs";
import { encode } from "fast-png";
import { blurProblem, ctProblem, matrixProblem, mriProblem } from "../../../scripts/image-problems.js";
import { MEASURED } from "../../../scripts/measured-images.js";
import { normals } from "../../../src/base/random.ts";
import { decibels, dot } from "../../../src/base/vector.ts";
import { drawImage, nmse, randomStream, recoverImage } from "../../../src/index.ts";
import { decodePicture, npyImage, readImage } from "../../../src/io/arrays/index.ts";
import { sinogramOf } from "../../../src/operators/images/projector.ts";
import { painted, transposedPixels } from "../../../src/recover/image/acquisition.ts";
import { at, cli, describeRealData, rowsOf, succeed, text, write } from "../../support/files.ts";
import { NUMPY, runPython, testWith } from "../../support/needs.ts";

const errorOf = ({ estimate, imaginary = [] }, truth) =>
  decibels(
    nmse(
      [...estimate, ...imaginary],
      truth.flatMap((part) => [...part]),
    ),
  );
const saved = (folder) => {
  const { values: estimate, imaginary } = readImage(at(folder, "estimate.npy"), {}, () => {});
  return { estimate, imaginary };
};
const csv = ({ rows, cols, values }) =>
  Array.from({ length: rows }, (_, i) => values.slice(i * cols, (i + 1) * cols).join()).join("\n");

describe("the command", () => {
  test("recovers a complex image from k-space on several workers, as the library does on one thread", async () => {
    const { input, truth } = mriProblem(40, randomStream(1), { rate: 0.4, pattern: "points", snr: 50, kind: "cells" });
    write("k.npy", npyImage(input.kspace, input.kspace.imaginary));
    write(
      "mask.png",
      encode({ width: 40, height: 40, channels: 1, data: Uint8Array.from(input.mask.values, (bit) => 255 * bit) }),
    );
    const { stdout } = succeed("recover --kspace k.npy --mask mask.png --jobs 2 --figures svg --out mri");
    const found = recoverImage(input);
    expect(saved("mri")).toEqual({ estimate: found.estimate, imaginary: found.imaginary });
    expect(errorOf(found, truth)).toBeLessThan(errorOf(found.plain, truth) - 6);
    expect(stdout).toMatch(new RegExp(`steertv +${found.verdict} +${found.errorDb.toFixed(0).slice(0, -1)}`));
    expect(
      nmse(
        (await decodePicture(readFileSync(at("mri", "estimate.tiff")))).values,
        found.estimate.map((re, i) => Math.hypot(re, found.imaginary[i])),
      ),
    ).toBeLessThan(1e-12);
    expect(text("mri/estimate.svg").match(/<image/g)).toHaveLength(3);
    expect(text("mri/estimate.svg")).toMatch(/zero-filled/);
  });

  testWith(NUMPY)("saves that image as NumPy reads it", () => {
    const script = 'import numpy as np; x = np.load("estimate.npy"); print(x.shape, x.dtype, x[20, 21].imag)';
    const seen = runPython(script, at("mri"));
    expect(seen.trim()).toBe(`(40, 40) complex128 ${saved("mri").imaginary[821]}`);
  });

  test("finds a fan's axis, gives attenuation in the user's units, and repeats from its run.json", () => {
    const { input, truth, axis } = ctProblem(32, randomStream(2), {
      views: 24,
      span: 360,
      fan: true,
      snr: 50,
      kind: "cells",
    });
    write("views.csv", csv(input.sinogram));
    const angles = `--angles ${input.angles[0]}:15:${input.angles[23] + 1}`;
    succeed(
      `recover --sinogram views.csv ${angles} --size 32 --pixel-width 0.1 --source-distance 9.6 --detector-distance 19.2 --bin-width 0.2 --no-plots --jobs 1 --out ct`,
    );
    expect(errorOf(saved("ct"), [truth[0].map((value) => 10 * value)])).toBeLessThan(-22);
    expect(rowsOf("ct/summary.csv")[0].axis).toBeCloseTo(axis, 0.7);
    succeed("recover --config ct/run.json --no-plots --jobs 1 --out again");
    succeed("report ct --figures svg");
    expect(saved("again")).toEqual(saved("ct"));
    expect(text("ct/estimate.svg")).toMatch(/filtered back-projection/);
  });

  test("takes a kernel of two dimensions for a picture's, and turns it if it fits better reversed", () => {
    const { input, truth } = blurProblem(32, randomStream(3), { snr: 40, stretch: -1, kind: "cells" });
    for (const key of ["kernel", "measurements"]) write(`${key}.csv`, csv(input[key]));
    const { stderr } = succeed("recover --kernel kernel.csv --measurements measurements.csv --no-plots --out blur");
    expect(stderr).toMatch(/fits better reversed/);
    expect(errorOf(saved("blur"), truth)).toBeLessThan(errorOf({ estimate: input.measurements.values }, truth) - 8);
    expect(rowsOf("blur/summary.csv")[0]).toMatchObject({
      verdict: "uncertain",
      height: 32,
      checks: expect.stringMatching(/blur/),
    });
  });

  test("exits 1 on an image that it cannot recover, and keeps its files", () => {
    const random = randomStream(4);
    write("H.npy", npyImage({ rows: 256, cols: 60, values: normals(60 * 256, random) }));
    write("y.txt", normals(60, random).join("\n"));
    const { status, stderr } = cli("recover --matrix H.npy --measurements y.txt --shape 16x16 --no-plots --out noise");
    expect([status, saved("noise").estimate.length]).toEqual([1, 256]);
    expect(stderr).toMatch(/its transpose was taken.*the recovery failed/s);
  });

  test.each([
    ["--kspace k.npy --sigma 1", /--sigma does not go with --kspace/],
    ["--kspace k.npy --sinogram views.csv", /--sinogram does not go with --kspace/],
    ["--sinogram views.csv", /--sinogram needs --angles/],
    ["--matrix H.npy --measurements y.txt --axis 3", /--axis goes with --sinogram/],
    ["--kernel kernel.csv --measurements measurements.csv --edge wrap", /--edge does not go with a picture's kernel/],
    ["--matrix H.npy --measurements y.txt --shape 16", /such as 64x64/],
  ])("refuses %s", (flags, message) =>
    expect(cli(`recover ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) }),
  );
});

describe("the library", () => {
  test("leaves a kernel that is right as it is", () => {
    expect(recoverImage(blurProblem(24, randomStream(3), { snr: 40, kind: "cells" }).input).notes).toEqual([]);
  });

  test("trusts a good scan, but not with its axis stated wrong", () => {
    const scan = (axisError) =>
      ctProblem(40, randomStream(5), { views: 30, span: 180, snr: 60, kind: "cells", axisError });
    const [right, wrong] = [0, 0.7].map((error) => recoverImage(scan(error).input));
    expect([right.verdict, wrong.verdict]).toEqual(["trusted", "uncertain"]);
    expect(wrong.checks).toContain("axis");
    expect(right.residual).toBeLessThan(wrong.residual / 2);
  });

  test("takes a complex matrix in any units, with measurements missing", () => {
    const { input, truth } = matrixProblem(16, randomStream(6), { rate: 0.7, density: 0.3, snr: 80, kind: "cells" });
    const halves = (list) => ({ real: list.slice(0, 89), imaginary: list.slice(89, 178) });
    const matrix = halves(input.matrix.map((row) => row.map((entry) => 1e-30 * entry)));
    const found = recoverImage({
      ...input,
      matrix,
      measurements: halves(input.measurements.map((value, j) => (j % 50 ? value : Number.NaN))),
    });
    expect(errorOf(found, [truth[0].map((value) => 1e30 * value)])).toBeLessThan(-30);
    expect(found.notes).toEqual(["left out 4 missing measurements"]);
  });

  test("reads a matrix whose x runs down the columns", () => {
    const [random, shape] = [randomStream(7), [24, 10]];
    const { x } = drawImage(shape, random, { type: "cells", cells: 12 });
    const matrix = Array.from({ length: 400 }, () => normals(240, random));
    for (const [laid, notes] of [
      [x, 0],
      [transposedPixels({ rows: 24, cols: 10, values: x }).values, 1],
    ]) {
      const found = recoverImage({ matrix, measurements: matrix.map((row) => dot(row, laid)), shape });
      expect([found.shape, found.notes.length, errorOf(found, [x]) < -40]).toEqual([shape, notes, true]);
    }
  });

  test("does better on a matrix of tomography if it is told the views", () => {
    const { input, truth, axis } = ctProblem(24, randomStream(8), { views: 10, span: 180, snr: 200, kind: "cells" });
    const scan = {
      angles: input.angles.map((angle) => (angle * Math.PI) / 180),
      bins: 30,
      axis,
      pixel: 1,
      source: Infinity,
    };
    const columns = Array.from({ length: 576 }, (_, i) =>
      sinogramOf(new Float64Array(576).fill(1, i, i + 1), [24, 24], scan),
    );
    const flat = {
      matrix: painted(300, 576, (j, i) => columns[i][j]),
      measurements: input.sinogram.values,
      shape: [24, 24],
    };
    expect(errorOf(recoverImage({ ...flat, views: 10 }), truth)).toBeLessThan(errorOf(recoverImage(flat), truth) - 1);
  });
});

// The benchmark has all of them.
describeRealData("on measured data", () => {
  test.each(["tubes, 22 spokes", "single-pixel camera"])("%s is within 5 %% of a separate implementation", (name) => {
    const { input, score } = MEASURED[name].pose();
    expect(score(recoverImage(input))).toBeLessThan(1.05 * MEASURED[name].error);
  });
});
