import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { codeOf, InputError, messageOf } from "../errors.ts";
import { requireWithin } from "./limits.ts";

export const STANDARD_INPUT = "-";

/** Something that the user should know about how a file was read. */
export type Note = (message: string) => void;

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

/** Runs a reader, and puts the file's name before its complaints. */
export function inFile<T>(path: string, read: () => T): T {
  const name = path === STANDARD_INPUT ? "standard input" : path;
  try {
    return read();
  } catch (error) {
    const code = codeOf(error);
    if (!(error instanceof InputError) && code === undefined) throw error;
    throw new InputError(`${name}: ${CAUSES[code ?? ""] ?? messageOf(error)}`);
  }
}

/** Reads to the end in pieces, since a pipe does not tell its size. */
function drain(descriptor: number, limit: number): Buffer {
  const { size } = fstatSync(descriptor);
  requireWithin(size, limit, "its size in bytes");
  const pieces: Buffer[] = [];
  const spare = Buffer.allocUnsafe(1 << 16);
  for (let total = 0, piece = size > 0 ? Buffer.allocUnsafe(size) : spare; ; piece = spare) {
    let count: number;
    try {
      count = readSync(descriptor, piece);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      continue;
    }
    if (count === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    total += count;
    requireWithin(total, limit, "its size in bytes");
    pieces.push(piece === spare ? Buffer.from(piece.subarray(0, count)) : piece.subarray(0, count));
  }
}

export function decompress(inflate: typeof gunzipSync, bytes: Buffer, limit: number): Buffer {
  try {
    return inflate(bytes, { maxOutputLength: Math.max(limit, 1) });
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") requireWithin(Infinity, limit, "its decompressed size in bytes");
    throw new InputError(`its compressed data is damaged or cut short (${messageOf(error)})`);
  }
}

/** A file or standard input, unzipped if it is gzip. */
export function readBytes(path: string, limit: number): Buffer {
  const descriptor = path === STANDARD_INPUT ? 0 : openSync(path, "r");
  try {
    const bytes = drain(descriptor, limit);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? decompress(gunzipSync, bytes, limit) : bytes;
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

const OTHER_FORMATS: [signature: string, advice: string][] = [
  ["PK\x03\x04", "a zip archive, such as .xlsx or .npz; save the table as CSV, or the array with numpy.save"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"],
  ["BZh9", "bzip2 data; decompress it first"],
  ["\xfd7zXZ", "xz data; decompress it first"],
  ["\x89HDF", "an HDF5 file; export the array as .npy or CSV"],
];

function markedEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString("latin1", 0, 4);
  if (head === "\xff\xfe\0\0" || head === "\0\0\xfe\xff") throw new InputError("it is UTF-32 text; save it as UTF-8");
  if (head.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (head.startsWith("\xff\xfe")) return "utf-16le";
  if (head.startsWith("\xfe\xff")) return "utf-16be";
  // UTF-16 with no mark shows in its zero bytes, since digits and separators are ASCII.
  const start = bytes.subarray(0, 400);
  const zeros = (parity: number): number => start.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > start.length / 4 && zeros(0) === 0) return "utf-16le";
  return zeros(0) > start.length / 4 && zeros(1) === 0 ? "utf-16be" : undefined;
}

/** Text with "\n" for every kind of line end. */
export function decodeText(bytes: Buffer, note: Note, wanted?: string): string {
  const other = OTHER_FORMATS.find(([signature]) => bytes.toString("latin1", 0, signature.length) === signature);
  if (other) throw new InputError(`it is ${other[1]}`);
  const known = markedEncoding(bytes) ?? wanted ?? (isUtf8(bytes) ? "utf-8" : undefined);
  let text: string;
  try {
    // Streaming avoids a shortcut in some Node versions that reads Windows-1252 as Latin-1.
    const decoder = new TextDecoder(known ?? "windows-1252");
    text = decoder.encoding === "utf-8" ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true });
  } catch {
    throw new InputError(`unknown encoding "${wanted}"; try utf-8, windows-1250, windows-1251 or shift_jis`);
  }
  if (text.includes("\0")) throw new InputError("it is binary data, not text");
  if (!known) note("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding");
  // DOS tools end a file with Ctrl-Z.
  const whole = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return whole.includes("\r") ? whole.replace(/\r*\n|\r/g, "\n") : whole;
}
