import { readFileSync } from "node:fs";
import { readImage } from "../../src/io/arrays/index.ts";
import { withInputsLoaded } from "../../src/io/inputs.ts";
import { at, ROOT, write } from "../support/files.ts";

const fixture = (name) => `${ROOT}/test/fixtures/pictures/${name}`;
const read = (path) => withInputsLoaded([path], () => readImage(path, {}, () => {}));

const [u8, u16, bits] = [(k) => 4 * k, (k) => 1000 * k + 1, (k) => Number(k % 3 === 0)];

test.each(
  Object.entries({
    "u8.png": u8,
    "u16.png": u16,
    "bits.png": bits,
    "rgb-grey.png": u8,
    "opaque.png": u8,
    "palette.png": (k) => [200, 10, 70, 30][k % 4],
    "lzw.tif": u8,
    "packbits.tif": u8,
    "u16-big-endian.tif": u16,
    "u16-predictor.tif": u16,
    "u16-tiled.tif": u16,
    "u16-bigtiff.tif": u16,
    "i16.tif": (k) => k - 20,
    "u32.tif": (k) => k * 2 ** 24,
    "f32.tif": (k) => k / 4 - 3,
  }),
)("%s gives its stored values", async (name, pixel) => {
  const { rows, cols, values } = await read(fixture(name));
  expect([rows, cols, [...values]]).toEqual([5, 11, Array.from({ length: 55 }, (_, k) => pixel(k))]);
});

test.each(
  Object.entries({
    "colour.png": /colour.png: it is in colour/,
    "transparent.png": /transparent pixels/,
    "animated.png": /an animation/,
    "bits.tif": /one bit a pixel/,
    "nan.tif": /row 2, column 3: NaN/,
    "stack.tif": /a stack of images/,
    "white-zero.tif": /its zero is white/,
    "turned.tif": /turned or mirrored/,
    "complex.tif": /complex/,
    "lzma.tif": /compression is not read/,
    "u16-big-endian-predictor.tif": /big-endian/,
    "be-fp.tif": /big-endian with a predictor/,
    "be12.tif": /big-endian integers of 12 bits/,
    "im24-lsb.tif": /integers of 24 bits/,
    "mask-int.tif": /integers of 64 bits/,
    "fill.tif": /fill order is reversed/,
    "packpred.tif": /a predictor, which its compression does not use/,
    "rawpred.tif": /a predictor, which its compression does not use/,
    "imagej-stack.tif": /a stack of images/,
    "volume.tif": /a stack of images/,
    "exif.png": /turned or mirrored/,
  }),
)("%s is refused by name", (name, message) => expect(read(fixture(name))).rejects.toThrow(message));

test.each([
  ["ijsigned.tif", [-50, -47, -44]],
  ["pal.tif", [10, 13, 16]],
  ["thumb.tif", [1000, 1300, 1600]],
  ["le12.tif", [409, 409, 409]],
])("%s has the pixels that libtiff and ImageJ show", async (name, pixels) => {
  expect([...(await read(fixture(name))).values.subarray(22, 25)]).toEqual(pixels);
});

test.each(["u16.png", "f32.tif"])("%s is refused when it is cut short", async (name) => {
  await expect(read(write(name, readFileSync(fixture(name)).subarray(0, -30)))).rejects.toThrow(/cut short/);
});

test("a PNG too large is refused from its header", async () => {
  const bytes = readFileSync(fixture("u8.png"));
  bytes.writeUInt32BE(1e7, 16);
  await expect(read(write("huge.png", bytes))).rejects.toThrow(/5 x 10000000 pixels, over the limit/);
});

test.each(["0,1,2\n5,6,7\n8,9,4", ",0,1,2\n0,5,6,7\n1,8,9,4"])(
  "a table as pandas writes it is its cells alone: %j",
  async (table) => {
    expect([...(await read(write("table.csv", table))).values]).toEqual([5, 6, 7, 8, 9, 4]);
  },
);

describe("BART's format", () => {
  const cfl = (sizes, count = 12) => {
    write("k.hdr", `# Dimensions\r${sizes} \r\n# Command\nones\n`);
    return write("k.cfl", Buffer.from(Float32Array.from({ length: count }, (_, k) => k).buffer));
  };

  test.each(["3 2 1 1 1", "1 3 2"])(
    "with sizes %s has its first dimension down the rows, under any of its names",
    async (sizes) => {
      cfl(sizes);
      for (const name of ["k.cfl", "k.hdr", "k"]) {
        const { rows, cols, values, imaginary } = await read(at(name));
        expect([rows, cols, [...values], [...imaginary]]).toEqual([3, 2, [0, 6, 2, 8, 4, 10], [1, 7, 3, 9, 5, 11]]);
      }
    },
  );

  test.each([
    ["3 1 1 2", 12, /2 coils/],
    ["3 2 2", 24, /a volume of 3 x 2 x 2/],
    ["3 1 1 1 1 2", 12, /dimension 5 has 2 entries/],
    ["3 2", 10, /cut short/],
    ["3 2", 14, /more than the 3 x 2 entries/],
    ["three", 12, /k.hdr: it has no sizes/],
  ])(
    "with sizes %s and %i floats is refused",
    async (sizes, count, message) => await expect(read(cfl(sizes, count))).rejects.toThrow(message),
  );
});
