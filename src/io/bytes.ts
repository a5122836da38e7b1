import { closeSync, openSync, readFileSync, readSync, rmSync, statSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import stubborn from "stubborn-fs";
import { codeOf, InputError, messageOf } from "../base/errors.ts";
import { requireWithin } from "./limits.ts";
import { loadedInput } from "./loaded.ts";

export const STANDARD_INPUT = "-";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

/** Throws a reader's complaint again, with the file's name before it. */
export function blameFile(path: string, error: unknown): never {
  const code = codeOf(error);
  if (!(error instanceof InputError) && code === undefined) throw error;
  const name = path === STANDARD_INPUT ? "standard input" : path;
  throw new InputError(`${name}: ${CAUSES[code ?? ""] ?? messageOf(error)}`);
}

/** Runs a reader, and puts the file's name before its complaints. */
export function inFile<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    return blameFile(path, error);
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

/** Returns a file's bytes, or those that were loaded from a pipe, unzipped if they are gzip. */
export function readBytes(path: string, limit: number): Buffer {
  const loaded = loadedInput(path)?.bytes;
  requireWithin(loaded?.length ?? statSync(path).size, limit, "its size in bytes");
  const bytes = loaded ?? readFileSync(path);
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? decompress(gunzipSync, bytes, limit) : bytes;
}

/** Renames a file or a folder. Windows refuses while another program has one open, as a virus scanner does, so that is retried. */
export const move = (from: string, to: string): void => stubborn.retry.renameSync({ timeout: 2000 })(from, to);

/** Writes beside the target and renames, so that a reader sees the old file or the new one, never a part. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  const partial = `${path}.${process.pid}.partial`;
  try {
    writeFileSync(partial, contents);
    move(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** Returns the first bytes of a file, each as one character, or nothing if the path is not a file. */
export function startOf(path: string, length: number): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const start = Buffer.alloc(length);
  const descriptor = openSync(path, "r");
  try {
    return start.toString("latin1", 0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}
