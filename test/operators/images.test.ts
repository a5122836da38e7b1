import { normals } from "../../src/base/random.ts";
import { dot, energy, sum } from "../../src/base/vector.ts";
import { apply, applyAdjoint, createMatrix, drawImage, randomStream, Workspace } from "../../src/index.ts";
import { Grid } from "../../src/kernels/grid.ts";
import { FourierPlane } from "../../src/kernels/plane-fourier.ts";
import { inDoubles } from "../../src/operators/images/image-map.ts";
import { projector, raysOf, sinogramOf, viewSpans } from "../../src/operators/images/projector.ts";
import { explicit, largestGap } from "../support/problems.ts";

const { cos, floor, PI, sin, sqrt } = Math;
const list = (count, entry) => Array.from({ length: count }, (_, k) => entry(k));
const draw = (spec, rate, shape, seed = 1) =>
  createMatrix(spec, Math.round(rate * shape[0] * shape[1]), shape, randomStream(seed));
const MASKS = ["radial", "lines", "density"].map((mask) => ({ type: "kspace", mask }));
const SHAPES = [
  [8, 8],
  [9, 14],
  [10, 7],
];

test.each([
  [1, 2],
  [4, 8],
  [32, 6],
  [15, 49],
  [64, 17],
  [20, 128],
])("the transform of %i x %i is the sum that defines it", (height, width) => {
  const plane = new FourierPlane(new Workspace(), [height, width]);
  const random = randomStream(1);
  const pixels = list(height * width, (k) => ({
    i: floor(k / width),
    j: k % width,
    re: random.normal(),
    im: random.normal(),
  }));
  const at = ({ i, j }) => i * plane.re.stride + j;
  for (const pixel of pixels) [plane.re.values[at(pixel)], plane.im.values[at(pixel)]] = [pixel.re, pixel.im];
  plane.transform();
  for (const wave of pixels.filter((_, k) => k % 7 === 1)) {
    const angle = ({ i, j }) => -2 * PI * ((wave.i * i) / height + (wave.j * j) / width);
    expect(plane.re.values[at(wave)]).toBeCloseTo(
      sum(pixels.map((p) => p.re * cos(angle(p)) - p.im * sin(angle(p)))),
      3,
    );
    expect(plane.im.values[at(wave)]).toBeCloseTo(
      sum(pixels.map((p) => p.im * cos(angle(p)) + p.re * sin(angle(p)))),
      3,
    );
  }
  plane.invert();
  expect(
    largestGap(
      pixels.map((p) => plane.im.values[at(p)] / pixels.length),
      pixels.map((p) => p.im),
    ),
  ).toBeLessThan(1e-5);
});

describe.each([...MASKS, { type: "radon" }, { type: "blur", width: 1.2 }, { type: "subsample" }])("%j", (spec) => {
  test.each(SHAPES)("on %i x %i passes the dot test, and has unit columns", (...shape) => {
    const [H, random] = [draw(spec, 0.45, shape.slice(0, 2)), randomStream(2)];
    const [x, r] = [normals(H.cols, random), normals(H.rows, random)];
    expect(dot(apply(H, x), r)).toBeCloseTo(dot(x, applyAdjoint(H, r)), 4);
    expect(energy(explicit(H).flat()) / H.cols).toBeCloseTo(1, 5);
    expect(Math.abs(H.rows / H.cols - 0.45)).toBeLessThan(0.15);
  });
});

/** The Hartley wave at these frequencies, on a grid `fineness` times as fine. */
const cas = ([k, l], [height, width], fineness = 1) =>
  list(height * width * fineness ** 2, (at) => {
    const [i, j] = [floor(at / (fineness * width)), at % (fineness * width)].map(
      (index) => (index + 0.5) / fineness - 0.5,
    );
    const angle = 2 * PI * ((k * i) / height + (l * j) / width);
    return cos(angle) + sin(angle);
  });

function frequenciesOf(H, shape) {
  const all = list(H.cols, (at) => [floor(at / shape[1]) - (shape[0] >> 1), (at % shape[1]) - (shape[1] >> 1)]);
  const waves = all.map((pair) => cas(pair, shape).map((value) => value / sqrt(H.rows)));
  return explicit(H).map((row) => all[waves.findIndex((wave) => largestGap(wave, row) < 1e-5)]);
}

describe.each(MASKS)("%j", (spec) => {
  test.each(SHAPES)(
    "on %i x %i has distinct Hartley rows, and samples a finer scene at the same frequencies",
    (height, width) => {
      const shape = [height, width];
      const H = draw(spec, 0.45, shape);
      const found = frequenciesOf(H, shape);
      expect(found).not.toContain(undefined);
      expect(found).toContainEqual([0, 0]);
      expect(new Set(found.map(String)).size).toBe(H.rows);
      const scene = normals(9 * H.cols, randomStream(3));
      const expected = found.map((pair) => dot(cas(pair, shape, 3), scene) / 9 / sqrt(H.rows));
      expect(largestGap(H.measureFiner(scene, 3), expected)).toBeLessThan(1e-5);
    },
  );
});

test("four radial lines are the axes and the diagonals, and three whole lines are a row with its opposite", () => {
  const onStar = ([k, l]) => k === 0 || l === 0 || Math.abs(k) === Math.abs(l);
  const star = frequenciesOf(draw({ type: "kspace", lines: 4 }, 1, [8, 8]), [8, 8]);
  expect([star.length, star.every(onStar)]).toEqual([25, true]);
  const rows = frequenciesOf(draw({ type: "kspace", mask: "lines", lines: 3 }, 1, [9, 6]), [9, 6]).map(([k]) => k);
  expect([rows.length, new Set(rows).size, sum(rows)]).toEqual([18, 3, 0]);
});

test("the blur of an image is that of a signal, both ways", () => {
  const [U, V] = [
    [6, 12],
    [4, 8],
  ].map(([m, n]) => explicit(createMatrix({ type: "blur", width: 1.2 }, m, n, randomStream(1))));
  const expected = U.flatMap((u) => V.map((v) => u.flatMap((a) => v.map((b) => a * b))));
  expect(largestGap(explicit(draw({ type: "blur", width: 1.2 }, 0.25, [12, 8])), expected)).toBeLessThan(1e-6);
});

/** The mean length in each bin of the rays through one pixel, by tracing many rays through its square. */
function tracedShadow(scan, angle, [x0, y0]) {
  const [c, s, RAYS] = [cos(angle), sin(angle), 400];
  const lengthAt = (u) => {
    const [dx, dy] = [(u * c) / scan.source - s, (u * s) / scan.source + c];
    const spans = [
      [x0 - u * c, dx],
      [y0 - u * s, dy],
    ].map(([gap, d]) => [-1, 1].map((side) => (gap + (side * scan.pixel) / 2) / d).sort((a, b) => a - b));
    return Math.max(0, Math.min(spans[0][1], spans[1][1]) - Math.max(spans[0][0], spans[1][0])) * Math.hypot(dx, dy);
  };
  return list(scan.bins, (bin) => sum(list(RAYS, (k) => lengthAt(bin - scan.axis + (k + 0.5) / RAYS - 0.5))) / RAYS);
}

test.each([
  ["parallel rays", { pixel: 1, source: Infinity, bins: 9, axis: 4.3 }, 3e-3],
  ["a fan, on fine bins that miss a corner", { pixel: 2.5, source: 60, bins: 14, axis: 6 }, 0.04],
])("the projector's entries are the lengths of traced rays: %s", (_, geometry, tolerance) => {
  const [shape, scan] = [[4, 5], { ...geometry, angles: [0.3, 1.1, 2.6, 4] }];
  const map = projector(new Grid(new Workspace(), shape), scan);
  const spans = viewSpans(shape, scan);
  const columns = list(20, (k) =>
    scan.angles.flatMap((angle, view) =>
      tracedShadow(scan, angle, [((k % 5) - 2) * scan.pixel, (1.5 - floor(k / 5)) * scan.pixel]).slice(
        spans[view].first,
        spans[view].first + spans[view].count,
      ),
    ),
  );
  const H = inDoubles(map);
  const rows = explicit(H).map((row) => row.map((entry) => entry / map.gain));
  expect(
    largestGap(
      rows,
      list(H.rows, (j) => columns.map((column) => column[j])),
    ),
  ).toBeLessThan(tolerance);
  const [x, r] = [normals(20, randomStream(1)), normals(H.rows, randomStream(2))];
  expect(dot(apply(H, x), r)).toBeCloseTo(dot(x, applyAdjoint(H, r)), 4);
  expect(
    largestGap(
      raysOf(sinogramOf(x, shape, scan), shape, scan),
      rows.map((row) => dot(row, x)),
    ),
  ).toBeLessThan(1e-3);
});

test("radon sees a finer scene as it sees its pixels only if the edges follow them", () => {
  const H = draw({ type: "radon", views: 5 }, 1, [12, 12]);
  const { x, scene } = drawImage([12, 12], randomStream(1), { type: "phantom", oversample: 4 });
  const blocky = list(48 * 48, (k) => x[12 * floor(k / 192) + floor((k % 48) / 4)]);
  expect(largestGap(H.measureFiner(Float64Array.from(blocky), 4), apply(H, x))).toBeLessThan(1e-4);
  expect(largestGap(H.measureFiner(scene, 4), apply(H, x))).toBeGreaterThan(0.01);
});

test("a matrix for images refuses a signal", () => {
  for (const type of ["kspace", "radon"])
    expect(() => createMatrix(type, 4, 16, randomStream(1))).toThrow(/give shape in place of n/);
});
