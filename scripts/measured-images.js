// Problems from really measured images, each with the input of `recoverImage` and a score against its reference.
// docs/evidence/accuracy.md credits the data. They are read in place, from images/ in AMP_FD_DATA.

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { dot, nmse, sum } from "../dist/base/vector.js";
import { readColumn, readImage } from "../dist/io/arrays/index.js";
import { withInputsLoaded } from "../dist/io/inputs.js";
import { Grid } from "../dist/kernels/grid.js";
import { Workspace } from "../dist/kernels/workspace.js";
import { backProject } from "../dist/operators/images/image-map.js";
import { spectrumMap } from "../dist/operators/images/spectrum.js";
import { filteredBackProjection } from "../dist/recover/image/back-projection.js";
import { acquireSinogram } from "../dist/recover/image/ct.js";
import { cropped } from "../dist/signals/images/pixels.js";

export const IMAGES = join(
  process.env.AMP_FD_DATA ?? fileURLToPath(new URL("../../shared/data", import.meta.url)),
  "images",
);

const readNow = (name) => readImage(join(IMAGES, name), {}, () => {});
// Pictures are decoded asynchronously, so they are all read first.
const pngs = existsSync(IMAGES) ? readdirSync(IMAGES, { recursive: true }).filter((name) => name.endsWith(".png")) : [];
const pictures = await withInputsLoaded(
  pngs.map((name) => join(IMAGES, name)),
  () => new Map(pngs.map((name) => [name, readNow(name)])),
);
const read = (name) => pictures.get(name) ?? readNow(name);
const list = (count, entry) => Array.from({ length: count }, (_, k) => entry(k));
const viewsAt = ({ cols, values }, picks) => picks.map((view) => values.subarray(view * cols, (view + 1) * cols));
const errorOf = (x, reference) => Math.sqrt(nmse(x, reference));

/** The geometry of the Helsinki Tomography Challenge, in mm. Its published images have 512 pixels of this width. */
const HELSINKI = { sourceDistance: 410.66, detectorDistance: 553.74, binWidth: 0.2 };
const HELSINKI_PIXEL = (0.2 * 410.66) / 553.74;

function disc(views) {
  const angles = list(views, (k) => (360 * k) / views);
  const reference = read("htc-discs/ta_fbp256.npy").values.map((value) => value / HELSINKI_PIXEL);
  const inside = (x) => x.filter((_, k) => Math.hypot((k >> 8) - 127.5, (k & 255) - 127.5) < 128);
  return {
    input: {
      sinogram: viewsAt(read("htc-discs/ta_sinogram.npy"), angles),
      angles,
      ...HELSINKI,
      size: 256,
      pixelWidth: 2 * HELSINKI_PIXEL,
    },
    score: ({ estimate }) => errorOf(inside(estimate), inside(reference)),
  };
}

function tooth(views) {
  const [sinogram, grid] = [read("tooth/sinogram.npy"), { size: 192, pixelWidth: 2 }];
  const angleOf = (view) => (180 * view) / 181;
  const reference = filteredBackProjection(
    acquireSinogram({ sinogram, angles: list(181, angleOf), axis: 295.9, ...grid }),
  );
  const picks = list(views, (k) => (180 * k) / views);
  return {
    input: { sinogram: viewsAt(sinogram, picks), angles: picks.map(angleOf), ...grid },
    score: ({ estimate }) => errorOf(estimate, reference),
  };
}

/** The Matthews correlation with a segmentation of 512 x 512, after bilinear enlargement and Otsu's threshold. */
function matthews(x, side, truth) {
  const between = (k) => Math.min(Math.max(((k + 0.5) * side) / 512 - 0.5, 0), side - 1 - 1e-9);
  const large = truth.map((_, k) => {
    const [i, j] = [between(k >> 9), between(k & 511)];
    const [at, down, across] = [Math.floor(i) * side + Math.floor(j), i % 1, j % 1];
    const along = (start) => x[start] + across * (x[start + 1] - x[start]);
    return Math.max(along(at) + down * (along(at + side) - along(at)), 0);
  });
  const [sorted, total] = [large.toSorted(), sum(large)];
  let [below, best, cut] = [0, 0, 0];
  for (let k = 1; k < sorted.length; k++) {
    below += sorted[k - 1];
    const spread = ((total * k) / sorted.length - below) ** 2 / (k * (sorted.length - k));
    if (spread > best) [best, cut] = [spread, sorted[k - 1]];
  }
  const [a, b] = [large.map((value) => value > cut), truth.map((value) => value > 0)].map((bits) => {
    const share = sum(bits) / bits.length;
    return bits.map((bit) => bit - share);
  });
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

function limited(name) {
  const struct = `htc-limited/htc2022_${name}_limited.mat:CtDataLimited`;
  const angles = readColumn(join(IMAGES, `${struct}.parameters.angles`), {}, () => {}).real;
  const picks = list(Math.ceil(angles.length / 4), (k) => 4 * k);
  const truth = read(`htc-limited/htc2022_${name}_recon_fbp_seg.png`).values;
  const grid = { axis: 279.5, size: 128, pixelWidth: 4 * HELSINKI_PIXEL };
  return {
    input: {
      sinogram: viewsAt(read(`${struct}.sinogram`), picks),
      angles: picks.map((view) => angles[view]),
      ...HELSINKI,
      ...grid,
    },
    score: ({ estimate }) => matthews(estimate, 128, truth),
  };
}

/** The image of whole k-space of 256 x 256, as its real and then its imaginary part. */
export function tubesReference() {
  const { values, imaginary } = read("mri-phantoms/tubes_kspace.npy");
  const rows = list(2 * values.length, (j) => {
    const [k, l] = [(j >> 9) - 128, ((j >> 1) & 255) - 128];
    return { k, l, phase: Math.PI * (k + l - (j & 1) / 2) };
  });
  const A = spectrumMap(new Grid(new Workspace(), [256, 256]), 2, rows, 1 / 256);
  return backProject(
    A,
    rows.map((_, j) => (j & 1 ? imaginary : values)[j >> 1]),
  );
}

const tubes = (mask) => ({
  input: { kspace: read("mri-phantoms/tubes_kspace.npy"), mask: read(`mri-phantoms/mask_${mask}.png`) },
  score: ({ estimate, imaginary }) => errorOf([...estimate, ...imaginary], tubesReference()),
});

function shake() {
  const inner = (x) => cropped(x, [255, 255], [20, 20]);
  const sharp = read("levin-mural/sharp4.png").values.map((value) => value / 257);
  return {
    input: { measurements: read("levin-mural/blurred4.png"), kernel: read("levin-mural/kernel4.png") },
    score: ({ estimate }) => errorOf(inner(estimate), inner(sharp)),
  };
}

/** The pattern of Haar coefficient k of 64 x 64, in three levels. A detail is the second pixel less the first. */
function haarPattern(k) {
  const index = [k >> 6, k & 63];
  const count = Math.max(8, 2 ** Math.floor(Math.log2(Math.max(...index))));
  const width = 64 / count;
  const [down, across] = index.map((at) =>
    list(64, (i) => (Math.floor(i / width) !== at % count ? 0 : at >= count && i % width < width / 2 ? -1 : 1)),
  );
  const pattern = new Float64Array(4096);
  for (let i = 0; i < 4096; i++) pattern[i] = (down[i >> 6] * across[i & 63]) / width;
  return pattern;
}

function singlePixel() {
  const { cols, values } = read("jaszczak/Jaszczak_Haar_4_128x128.mat:W");
  const coefficient = (k) => values[(k >> 6) * cols + (k & 63)];
  const [mask, reference] = [read("jaszczak/mask.png").values, new Float64Array(4096)];
  for (let k = 0; k < 4096; k++) {
    const [pattern, weight] = [haarPattern(k), coefficient(k)];
    for (let i = 0; i < 4096; i++) reference[i] += pattern[i] * weight;
  }
  const taken = [...mask.keys()].filter((k) => mask[k]);
  return {
    input: { matrix: taken.map(haarPattern), measurements: taken.map(coefficient), shape: [64, 64] },
    score: ({ estimate }) => errorOf(estimate, reference),
  };
}

/** Each with the score of a separate implementation in Python and C. A correlation is better when higher, an error when lower. */
export const MEASURED = {
  "disc, 9 views": { pose: () => disc(9), error: 0.106 },
  "disc, 15 views": { pose: () => disc(15), error: 0.058 },
  "tooth, 12 views": { pose: () => tooth(12), error: 0.112 },
  "tooth, 20 views": { pose: () => tooth(20), error: 0.101 },
  "disc, 90 degrees": { pose: () => limited("01a"), correlation: 0.971 },
  "disc, 60 degrees": { pose: () => limited("04a"), correlation: 0.897 },
  "disc, 30 degrees": { pose: () => limited("07a"), correlation: 0.552 },
  "tubes, 64 rows": { pose: () => tubes("rows64"), error: 0.048 },
  "tubes, 22 spokes": { pose: () => tubes("radial22"), error: 0.054 },
  "camera shake": { pose: shake, error: 0.043 },
  "single-pixel camera": { pose: singlePixel, error: 0.074 },
};
