import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { codeOf, InputError, messageOf } from "../base/errors.ts";
import { LIMITS, requireWithin } from "./limits.ts";

export const STANDARD_INPUT = "-";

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

let standardInput: Buffer | undefined;

/** Reads standard input ahead without blocking the thread, so that signals are handled while it waits. */
export async function awaitStandardInput(): Promise<void> {
  const pieces: Buffer[] = [];
  let total = 0;
  for await (const piece of process.stdin as AsyncIterable<Buffer>) {
    total += piece.length;
    requireWithin(total, LIMITS.binaryBytes, "standard input: its size in bytes");
    pieces.push(piece);
  }
  standardInput = Buffer.concat(pieces);
}

/** A file or standard input, unzipped if it is gzip. */
export function readBytes(path: string, limit: number): Buffer {
  const descriptor = path === STANDARD_INPUT ? 0 : openSync(path, "r");
  try {
    const bytes = (descriptor === 0 && standardInput) || drain(descriptor, limit);
    if (descriptor === 0) standardInput = undefined;
    requireWithin(bytes.length, limit, "its size in bytes");
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? decompress(gunzipSync, bytes, limit) : bytes;
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** The first bytes of a file as text, if it is one. */
export function startOf(path: string, length: number): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const [start, descriptor] = [Buffer.alloc(length), openSync(path, "r")];
  try {
    return start.toString("utf8", 0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}
