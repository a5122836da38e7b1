// Decodes one grey PNG or TIFF to its stored values.

import type { GeoTIFF, GeoTIFFImage } from "geotiff";
import { InputError, messageOf } from "../../base/errors.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { LIMITS } from "../limits.ts";

const COLOUR = "it is in colour; save one channel, or convert it to grey";

const TURNED = "it is marked as turned or mirrored; save it upright";

function requireSize(rows: number, cols: number): void {
  if (rows * cols > LIMITS.scenePixels)
    throw new InputError(
      `it has ${rows} x ${cols} pixels, over the limit of ${LIMITS.scenePixels.toLocaleString("en-US")}`,
    );
}

/** Channels that are all equal are one grey. Any after those must be opaque. */
function greyOf(
  rows: number,
  cols: number,
  channelsAt: (pixel: number) => ArrayLike<number>,
  opaque: number,
): DenseEntries {
  const values = new Float64Array(rows * cols).map((_, pixel) => {
    const channels = channelsAt(pixel);
    if (channels.length > 2 && (channels[1] !== channels[0] || channels[2] !== channels[0]))
      throw new InputError(COLOUR);
    if (channels.length % 2 === 0 && channels[channels.length - 1] !== opaque)
      throw new InputError("it has transparent pixels; flatten it first");
    return channels[0];
  });
  return { rows, cols, values };
}

/** The orientation in a PNG's eXIf chunk, which is a TIFF directory. 1 is upright. */
function exifOrientation(bytes: Buffer): number {
  const start = bytes.indexOf("eXIf");
  const exif = start < 0 ? "" : bytes.toString("hex", start + 4, start + 4 + bytes.readUInt32BE(start - 4));
  // The entry is the tag 0x0112, the type SHORT, the count 1 and the value, in either byte order.
  const [, big, little] = /^(?:4d4d(?:..)*?0112000300000001000(\d)|4949(?:..)*?12010300010000000(\d))/.exec(exif) ?? [];
  return Number(big ?? little ?? 1);
}

async function readPng(bytes: Buffer): Promise<DenseEntries> {
  requireSize(bytes.readUInt32BE(20), bytes.readUInt32BE(16));
  const head = bytes.subarray(0, bytes.indexOf("IDAT"));
  if (head.includes("\0\0\0\x08acTL")) throw new InputError("it is an animation; save one frame");
  if (exifOrientation(bytes) !== 1) throw new InputError(TURNED);
  if (bytes[28] === 1 && bytes[24] < 8)
    throw new InputError("it is interlaced, at under 8 bits a pixel; save it plainly");
  const { height, width, data, depth, channels, palette, transparency } = (await import("fast-png")).decode(bytes, {
    checkCrc: true,
  });
  // Pixels of under a byte are still packed, and each row starts a new byte.
  const packed = (pixel: number): number => {
    const bit = (pixel % width) * depth;
    const byte = data[Math.floor(pixel / width) * Math.ceil((width * depth) / 8) + (bit >> 3)];
    return (byte >> (8 - depth - (bit & 7))) & (2 ** depth - 1);
  };
  const indexed = bytes[25] === 3 ? palette : undefined;
  const channelsAt = (pixel: number): ArrayLike<number> => {
    const stored = depth < 8 ? [packed(pixel)] : data.subarray(pixel * channels, (pixel + 1) * channels);
    return indexed?.[stored[0]] ?? (!indexed && stored[0] === transparency?.[0] ? [stored[0], 0] : stored);
  };
  return greyOf(height, width, channelsAt, indexed ? 255 : 2 ** depth - 1);
}

/** The values of a TIFF's PhotometricInterpretation that are read. */
const BLACK_IS_ZERO = 1;
const RGB = 2;
const PALETTE = 3;
/** The tag that holds the slices of a volume. */
const IMAGE_DEPTH = 32997;
/** The kinds of compression that a predictor belongs to: LZW and two codes for Deflate. */
const PREDICTED = [5, 8, 32946];

/** Throws for a TIFF that is no single grey picture, or that the library would decode wrongly. */
async function requireReadable(file: GeoTIFF, image: GeoTIFFImage, description: string): Promise<void> {
  const tags = image.getFileDirectory();
  const tag = async (name: Parameters<typeof tags.loadValue>[0]): Promise<number> =>
    Number((await tags.loadValue(name)) ?? 1);
  // Counting the pages would never end if a damaged file chained them in a circle. A second one may be a thumbnail.
  const second = (await file.requestIFD(0)).nextIFDByteOffset ? await file.requestIFD(1) : undefined;
  const hasPages = second && (second.nextIFDByteOffset || !(Number(await second.loadValue("NewSubfileType")) & 1));
  if (hasPages || (await tag(IMAGE_DEPTH)) > 1 || Number(/^images=(\d+)/m.exec(description)?.[1]) > 1)
    throw new InputError("it is a stack of images; save one slice");
  if (!tags.hasTag("BitsPerSample")) throw new InputError("it has one bit a pixel; save it as a PNG, or with 8 bits");
  const [bits, format, channels] = [image.getBitsPerSample(), image.getSampleFormat(), image.getSamplesPerPixel()];
  const meaning = tags.getValue("PhotometricInterpretation") ?? BLACK_IS_ZERO;
  if (meaning === 0) throw new InputError("its zero is white; save it with zero for black");
  if (!(channels > 2 ? [RGB] : [BLACK_IS_ZERO, PALETTE]).includes(meaning) || channels > 4)
    throw new InputError(COLOUR);
  if ((await tag("Orientation")) !== 1) throw new InputError(TURNED);
  if (format > 3) throw new InputError("its pixels are complex; save it with numpy.save");
  if (format < 3 && (bits === 24 || bits > 32 || (bits % 8 > 0 && bits > 8 && !file.littleEndian)))
    throw new InputError(
      `its pixels are ${file.littleEndian ? "" : "big-endian "}integers of ${bits} bits; save it with 8, 16 or 32`,
    );
  if ((await tag("FillOrder")) !== 1) throw new InputError("its fill order is reversed; save it with the usual one");
  if ((await tag("Predictor")) === 1) return;
  if (!PREDICTED.includes(await tag("Compression")))
    throw new InputError("it names a predictor, which its compression does not use; save it without one");
  // The library undoes the differences in the machine's own byte order.
  if (!file.littleEndian && bits > 8) throw new InputError("it is big-endian with a predictor; save it without one");
}

/** ImageJ keeps signed pixels as unsigned ones, with a straight line that calibrates them. */
function calibrationIn(description: string): (value: number) => number {
  const [offset, slope] = ["c0", "c1"].map((key) => Number(RegExp(`^${key}=(.*)`, "m").exec(description)?.[1]));
  return /^ImageJ=.*^cf=0$/ms.test(description) && offset === -32768 && slope === 1
    ? (value) => value + offset
    : (value) => value;
}

async function readTiff(bytes: Buffer): Promise<DenseEntries> {
  const file = await (await import("geotiff")).fromArrayBuffer(new Uint8Array(bytes).buffer);
  const image = await file.getImage();
  const rows = image.getHeight();
  const cols = image.getWidth();
  const channels = image.getSamplesPerPixel();
  requireSize(rows, cols);
  const tags = image.getFileDirectory();
  const description = String((await tags.loadValue("ImageDescription")) ?? "").replaceAll("\0", "");
  await requireReadable(file, image, description);
  const layout = image.isTiled
    ? (["TileOffsets", "TileByteCounts"] as const)
    : (["StripOffsets", "StripByteCounts"] as const);
  const [starts, lengths] = await Promise.all(
    layout.map(async (tag) => [...((await tags.loadValue(tag)) ?? [])].map(Number)),
  );
  // The library reads past the end as zeros.
  if (starts.some((start, k) => start + lengths[k] > bytes.length)) throw new InputError("it is cut short");
  const data = await image.readRasters({ interleave: true });
  // A palette lists its reds, then its greens and its blues, in 16 bits.
  const palette = tags.getValue("PhotometricInterpretation") === PALETTE ? await tags.loadValue("ColorMap") : undefined;
  const channelsAt = (pixel: number): ArrayLike<number> =>
    palette
      ? [0, 1, 2].map((colour) => palette[(colour * palette.length) / 3 + data[pixel]] >> 8)
      : data.subarray(pixel * channels, (pixel + 1) * channels);
  const { values } = greyOf(
    rows,
    cols,
    channelsAt,
    image.getSampleFormat() === 3 ? 1 : 2 ** image.getBitsPerSample() - 1,
  );
  return { rows, cols, values: values.map(calibrationIn(description)) };
}

export async function decodePicture(bytes: Buffer): Promise<DenseEntries> {
  try {
    return await (bytes[0] === 0x89 ? readPng : readTiff)(bytes);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      /compression method|ZSTD|WebP/i.test(messageOf(error))
        ? "its kind of compression is not read; save it with none, LZW or Deflate"
        : "the picture is damaged or cut short",
    );
  }
}
