// Pipes and pictures can only be read asynchronously. They are loaded before planning, so that plans and readers need not wait.

import { createReadStream, statSync } from "node:fs";
import { getStreamAsBuffer, MaxBufferError } from "get-stream";
import { distinct } from "../base/lists.ts";
import { decodePicture, isPictureFile, splitSource } from "./arrays/index.ts";
import { blameFile, readBytes, STANDARD_INPUT } from "./bytes.ts";
import { LIMITS, requireWithin } from "./limits.ts";
import { type LoadedInput, whileLoaded } from "./loaded.ts";

async function load(path: string, limit: number): Promise<LoadedInput> {
  const entry = path === STANDARD_INPUT ? undefined : statSync(path, { throwIfNoEntry: false });
  if (isPictureFile(path)) return { picture: await decodePicture(readBytes(path, limit)) };
  if (path !== STANDARD_INPUT && (!entry || entry.isFile() || entry.isDirectory())) return {};
  try {
    return { bytes: await getStreamAsBuffer(entry ? createReadStream(path) : process.stdin, { maxBuffer: limit }) };
  } catch (error) {
    if (error instanceof MaxBufferError) requireWithin(Infinity, limit, "its size in bytes");
    throw error;
  }
}

/** Loads these files where they need it, and then runs `read`. Each is FILE or FILE:NAME, and may have `limit` bytes. */
export async function withInputsLoaded<T>(
  sources: readonly string[],
  read: () => T,
  limit = LIMITS.binaryBytes,
): Promise<T> {
  const inputs = new Map<string, LoadedInput>();
  for (const path of distinct(sources.map((source) => splitSource(source).path)))
    inputs.set(path, await load(path, limit).catch((error: unknown) => blameFile(path, error)));
  return whileLoaded(inputs, read);
}
