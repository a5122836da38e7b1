import { createRequire } from "node:module";
import type { UnzipFileInfo } from "fflate";
import { InputError, messageOf } from "../base/errors.ts";
import { requireWithin } from "./limits.ts";

const STORED = 0;
const DEFLATED = 8;

export const isZip = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "PK\x03\x04";

/** The wanted members of an archive, all of which together may take `limit` bytes. */
export function unzip(
  bytes: Buffer,
  limit: number,
  wanted: (name: string) => boolean,
): [name: string, contents: Buffer][] {
  const { unzipSync } = createRequire(import.meta.url)("fflate") as typeof import("fflate");
  let total = 0;
  const filter = ({ name, originalSize, compression }: UnzipFileInfo): boolean => {
    if (compression !== STORED && compression !== DEFLATED)
      throw new InputError(`its member ${name} is not compressed by deflate, but by zip's method ${compression}`);
    total += originalSize;
    requireWithin(total, limit, "its decompressed size in bytes");
    return wanted(name);
  };
  try {
    return Object.entries(unzipSync(bytes, { filter })).map(([name, data]) => [
      name,
      Buffer.from(data.buffer, data.byteOffset, data.length),
    ]);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`the zip archive is damaged or cut short (${messageOf(error)})`);
  }
}
