// Simulated data as users of NumPy, scikit-image, Octave and BART make it, through the real command.
import { cpSync } from "node:fs";
import { decibels, energy, variation } from "../../../src/base/vector.ts";
import { npyImage, readImage } from "../../../src/io/arrays/index.ts";
import { at, cli, ROOT, rowsOf, scratch, succeed, write } from "../../support/files.ts";

cpSync(`${ROOT}/test/fixtures/scans`, scratch, { recursive: true });
write("dark.npy", npyImage({ rows: 1, cols: 40, values: new Float64Array(40).fill(1000) }));

const read = (path) => readImage(at(path), {}, () => {});
const inFolder = (folder, flags) => flags.replace(/\b(k|s|a|y|mask)\.(npy|cfl)/g, `${folder}/$&`);

let runs = 0;
function recover(folder, flags) {
  const out = `run-${++runs}`;
  succeed(`recover ${inFolder(folder, flags)} --no-plots --out ${out}`);
  const [found, truth] = [`${out}/estimate.npy`, `${folder}/truth.npy`].map(read);
  const parts = ["values", "imaginary"].map((part) =>
    [found, truth].map((image) => image[part] ?? truth.values.map(() => 0)),
  );
  const total = (of) => parts.reduce((sum, pair) => sum + of(...pair), 0);
  const error = decibels(total((x, t) => energy(t.map((value, k) => value - x[k]))) / total((_, t) => variation(t)));
  return { error, ...rowsOf(out, "summary.csv")[0] };
}

const K = "--kspace k.npy";
const S = "--sinogram s.npy --angles 0:9:171";
const BLUR = "--kernel k.npy --measurements y.npy";

test.each([
  ["fft2-filled-frame", K, -25],
  ["two-legs", `${K} --fft centred`, -25],
  ["nearly-zero", K, -23],
  ["noise-in-gaps", K, -23],
  ["fft2-scale", `${K} --fft-scale none`, -26],
  ["cfl-order", "--kspace k.cfl", -23],
  ["full-turn", "--sinogram s.npy --angles a.npy", -30],
  ["size-zooms", `${S} --size 41`, -25],
  ["even-side", S, -25],
  ["octave-radon", `${S} --size 34`, -22],
  ["dead-bin", S, -28],
  ["zingers", S, -28],
  ["missing-rays", S, -28],
  ["no-flat-field", S, -28],
  ["raised-air", S, -28],
  ["dark-level", `${S} --dark dark.npy`, -28],
  ["many-views", "--sinogram s.npy --angles 0:2:178", -29.7],
  [
    "fan-other-way",
    "--sinogram s.npy --angles 0:15:345 --source-distance 80 --detector-distance 160 --bin-width 2",
    -28,
  ],
  ["negative-contrast", S, -28],
])("%s, with %s, is right and trusted", (folder, flags, bound) => {
  const { error, verdict } = recover(folder, flags);
  expect([Math.max(error, bound), verdict]).toEqual([bound, "trusted"]);
});

test.each([
  ["even-kernel", `${BLUR} --origin 1,1`, -27],
  ["motion-row", BLUR, -27],
  ["bart-mask", "--kspace k.cfl --mask mask.npy", -60],
])("%s, with %s, is right, and has not failed", (folder, flags, bound) => {
  expect(recover(folder, flags).error).toBeLessThan(bound);
});

test.each(["beam-hardening", "dark-level"])("%s is not trusted, and names its cause", (folder) => {
  expect(recover(folder, S)).toMatchObject({ verdict: "uncertain", checks: "beam hardening" });
});

test.each([
  ["fft2-scale", K, "k-space is fft2(x) (--fft); the transform is unitary (--fft-scale)"],
  ["even-kernel", BLUR, "the kernel's origin is at 2,2 (--origin)"],
])("the summary of %s states the conventions that no data can show", (folder, flags, conventions) => {
  expect(recover(folder, flags).conventions).toBe(conventions);
});

test.each([
  ["two-legs", K, /cut in two along one axis; give --fft/],
  ["shifted-one-way", K, /cut in two along one axis; give --fft/],
  ["spokes-as-rows", K, /radial spokes/],
  ["fft2-scale", `${K} --fft centred`, /--fft centred has the peak of k-space in the middle, but it is at \[0, 0\]/],
  ["even-kernel", `${BLUR} --origin 4,0`, /origin: expected a row from 0 to 3/],
  ["even-kernel", `${BLUR} --origin 1`, /give ROW,COLUMN/],
])("%s, with %s, is refused", (folder, flags, cause) => {
  expect(cli(`recover ${inFolder(folder, flags)}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});

test("a kernel of one row blurs each column as a signal if a flag for signals is given", () => {
  expect(succeed(`recover ${inFolder("motion-row", BLUR)} --no-transpose --dry-run`).stdout).toMatch(/# 32 trials/);
});
