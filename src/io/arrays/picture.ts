// Decodes one grey PNG or TIFF to its stored values.

import { InputError, messageOf } from "../../base/errors.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { LIMITS } from "../limits.ts";

const COLOUR = "it is in colour; save one channel, or convert it to grey";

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

async function readPng(bytes: Buffer): Promise<DenseEntries> {
  requireSize(bytes.readUInt32BE(20), bytes.readUInt32BE(16));
  const head = bytes.subarray(0, bytes.indexOf("IDAT"));
  if (head.includes("\0\0\0\x08acTL")) throw new InputError("it is an animation; save one frame");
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

async function readTiff(bytes: Buffer): Promise<DenseEntries> {
  const file = await (await import("geotiff")).fromArrayBuffer(new Uint8Array(bytes).buffer);
  // Counting the pages would never end if a damaged file chained them in a circle.
  if ((await file.requestIFD(0)).nextIFDByteOffset) throw new InputError("it is a stack of images; save one slice");
  const image = await file.getImage();
  const rows = image.getHeight();
  const cols = image.getWidth();
  const channels = image.getSamplesPerPixel();
  requireSize(rows, cols);
  const tags = image.getFileDirectory();
  if (!tags.hasTag("BitsPerSample")) throw new InputError("it has one bit a pixel; save it as a PNG, or with 8 bits");
  const meaning = tags.getValue("PhotometricInterpretation") ?? BLACK_IS_ZERO;
  if (meaning === 0) throw new InputError("its zero is white; save it with zero for black");
  if (meaning !== (channels > 2 ? RGB : BLACK_IS_ZERO) || channels > 4) throw new InputError(COLOUR);
  if (((await tags.loadValue("Orientation")) ?? 1) !== 1)
    throw new InputError("it is marked as turned or mirrored; save it upright");
  if (image.getSampleFormat() > 3) throw new InputError("its pixels are complex; save it with numpy.save");
  // The library undoes the differences in the machine's own byte order.
  if (!file.littleEndian && image.getBitsPerSample() > 8 && (await tags.loadValue("Predictor")) === 2)
    throw new InputError("it is big-endian with a predictor; save it without one");
  const layout = image.isTiled
    ? (["TileOffsets", "TileByteCounts"] as const)
    : (["StripOffsets", "StripByteCounts"] as const);
  const [starts, lengths] = await Promise.all(
    layout.map(async (tag) => [...((await tags.loadValue(tag)) ?? [])].map(Number)),
  );
  // The library reads past the end as zeros.
  if (starts.some((start, k) => start + lengths[k] > bytes.length)) throw new InputError("it is cut short");
  const data = await image.readRasters({ interleave: true });
  const channelsAt = (pixel: number): ArrayLike<number> => data.subarray(pixel * channels, (pixel + 1) * channels);
  return greyOf(rows, cols, channelsAt, image.getSampleFormat() === 3 ? 1 : 2 ** image.getBitsPerSample() - 1);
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
