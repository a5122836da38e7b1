// The rules for a real detector, each beside a sound scan that it must leave alone. All scans are simulated.
import { KSPACE_FAULTS } from "../../../scripts/image-faults.js";
import { ctProblem, mriProblem } from "../../../scripts/image-problems.js";
import { randomStream, recoverImage, Workspace } from "../../../src/index.ts";
import { Grid } from "../../../src/kernels/grid.ts";
import { projector, sinogramOf } from "../../../src/operators/images/projector.ts";
import { painted } from "../../../src/recover/image/acquisition.ts";
import { isCupped, sumsShowHardening } from "../../../src/recover/image/hardening.ts";
import { acquire } from "../../../src/recover/image/recover-image.ts";
import { largestGap } from "../../support/problems.ts";

const mapped = (image, change) => ({ ...image, values: image.values.map(change) });
const { input } = ctProblem(32, randomStream(2), { views: 24, span: 180, snr: 45, kind: "cells" });
const sinogram = mapped(input.sinogram, (value) => value / 20);
const missingIn = (changed) =>
  [...(acquire({ ...input, ...changed }).scan.missing?.entries() ?? [])].filter(([, flag]) => flag).map(([ray]) => ray);
const inEveryView = (bin) => input.angles.map((_, view) => 40 * view + bin);

/** The sinogram of a scene of 128 x 128, on 40 bins. */
function scanOf(scene) {
  const scan = {
    angles: input.angles.map((angle) => (angle * Math.PI) / 180),
    bins: 40,
    axis: 19.5,
    pixel: 0.25,
    source: Infinity,
  };
  return {
    rows: 24,
    cols: 40,
    values: sinogramOf(painted(128, 128, (i, j) => scene((j - 63.5) / 4, (i - 63.5) / 4)).values, [128, 128], scan),
  };
}

test.each([
  ["a bin that stays at zero", (value, ray) => (ray % 40 === 17 ? 0 : value), inEveryView(17)],
  ["a bin that stays far too high", (value, ray) => (ray % 40 === 17 ? 9 : value), inEveryView(17)],
  ["a reading that is brighter than air", (value, ray) => (ray === 402 ? -0.5 : value), [402]],
  ["a reading that changes its view's sum", (value, ray) => (ray === 420 ? value + 0.9 : value), [420]],
])("%s is left out", (_name, change, rays) => {
  expect(missingIn({ sinogram: mapped(sinogram, change) })).toEqual(rays);
});

test.each([
  ["a dense wire", (x, y) => Number(Math.hypot(x, y) < 13) + 60 * Number(Math.hypot(x - 6, y - 4) < 0.4)],
  ["a centred pipe", (x, y) => Number(Math.abs(Math.hypot(x, y) - 12) < 0.5) + 0.2 * Number(Math.hypot(x, y) < 12)],
])("but no ray of %s", (_name, scene) => {
  expect(missingIn({ sinogram: scanOf(scene) })).toEqual([]);
});

test("flat and dark fields are applied, as one frame or several", () => {
  const [gain, dark] = [(bin) => 9000 + 800 * Math.sin(bin), (bin) => 300 + 5 * bin];
  const counts = mapped(sinogram, (value, ray) => dark(ray % 40) + gain(ray % 40) * Math.exp(-value));
  const fields = {
    flat: painted(3, 40, (frame, bin) => dark(bin) + gain(bin) + frame - 1),
    dark: painted(40, 1, dark),
  };
  expect(
    largestGap(acquire({ ...input, sinogram: counts, ...fields }).y, acquire({ ...input, sinogram }).y),
  ).toBeLessThan(1e-9);
  expect(() => acquire({ ...input, sinogram: counts, flat: painted(1, 39, () => 1) })).toThrow(
    /flat field is 1 x 39, and the detector has 40 bins/,
  );
});

test("a view with no rays is left out", () => {
  expect(
    acquire({ ...input, sinogram: mapped(sinogram, (value, ray) => (ray < 40 ? Number.NaN : value)) }).scan.angles,
  ).toHaveLength(23);
});

test("the ends of an object that is wider than the detector are not air", () => {
  const wide = painted(24, 40, (_, bin) => Math.sqrt(900 - (bin - 19.5) ** 2));
  expect(acquire({ ...input, sinogram: wide, axis: 19.5 })).toMatchObject({
    cutOff: true,
    notes: expect.not.arrayContaining([expect.stringMatching(/air reads/)]),
  });
});

test("views whose sums fall as their paths grow show hardening, and unrelated sums do not", () => {
  const depths = [1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5];
  const views = (entry) => ({ rows: depths.length, cols: 1, values: Float64Array.from(depths, entry) });
  const noise = (view) => 0.01 * (-1) ** view;
  const shows = (loss) =>
    sumsShowHardening(
      views((p) => p),
      views((p, view) => noise(view) - loss * p * p),
    );
  expect([0, 0.05, -0.05].map(shows)).toEqual([false, true, false]);
});

test("a disc that fades towards its middle is cupped, and one that is flat or domed is not", () => {
  const depth = painted(32, 32, (i, j) => Math.max(13 - Math.hypot(i - 15.5, j - 15.5), 0));
  const disc = (fall) => mapped(depth, (inside) => (inside > 0 ? 1 - (fall * inside) / 13 : 0));
  expect([0.25, 0, -0.25].map((fall) => isCupped(disc(fall), depth.values))).toEqual([true, false, false]);
});

test("a round object, whose views are all alike, shows hardening by its bright rim", () => {
  const disc = mapped(
    scanOf((x, y) => Number(Math.hypot(x, y) < 13)),
    (value) => value / 13,
  );
  const hardened = mapped(disc, (value) => -Math.log((Math.exp(-0.5 * value) + Math.exp(-1.5 * value)) / 2));
  expect(
    [disc, hardened].map((one) => recoverImage({ ...input, sinogram: one }).checks.includes("beam hardening")),
  ).toEqual([false, true]);
});

test("parallel views half a turn apart are held out together, and those of a fan are not", () => {
  const groupsOf = (source) => {
    const scan = { angles: [0, 1, Math.PI, 1 + Math.PI], bins: 12, axis: 5.5, pixel: 1, source };
    return [...new Set(projector(new Grid(new Workspace(), [8, 8]), scan).groups)];
  };
  expect([groupsOf(Infinity), groupsOf(40)]).toEqual([
    [0, 1],
    [0, 1, 2, 3],
  ]);
});

test("a stated direction is obeyed, and a size that is no tool's spans the detector", () => {
  expect(acquire({ ...input, clockwise: true }).scan.angles).toEqual(acquire(input).scan.angles.map((angle) => -angle));
  expect(acquire({ sinogram, angles: input.angles, size: 20, axis: 20 }).pixelWidth).toBe(2);
});

test("noise in scattered gaps of k-space is refused, and sound k-space keeps every sample", () => {
  const random = randomStream(1);
  const problem = mriProblem(48, random, { rate: 0.2, pattern: "points", snr: 60, kind: "phantom" });
  expect(() => acquire(KSPACE_FAULTS["noise in the gaps"](problem, random).input)).toThrow(
    /hold only noise.*give --mask/,
  );
  for (const snr of [15, 30, 60])
    expect(
      acquire({ kspace: mriProblem(48, random, { rate: 0.2, pattern: "rows", snr }).input.kspace }).places,
    ).toHaveLength(48 * 48);
});
