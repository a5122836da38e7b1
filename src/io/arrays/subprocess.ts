// HDF5 is decoded in a process of its own, because a damaged file may hang or crash its library.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize } from "node:v8";
import { InputError } from "../../base/errors.ts";

export type Reply<Value> = { value: Value } | { error: string };

const PATIENCE_SECONDS = 300;

/** The script reads the bytes from its input, and writes its reply to the file that is its first argument. */
export function decodeApart<Value>(
  script: string,
  bytes: Buffer,
  words: string[],
  explain: (complaint: string) => string,
): Value {
  const scratch = mkdtempSync(join(tmpdir(), "amp-fd-"));
  try {
    const answer = join(scratch, "answer");
    const path = new URL(`../../../dist/io/arrays/${script}`, import.meta.url);
    const { status, signal, error } = spawnSync(process.execPath, [fileURLToPath(path), answer, ...words], {
      input: bytes,
      stdio: ["pipe", "ignore", "ignore"],
      timeout: 1000 * PATIENCE_SECONDS,
    });
    const reply: Reply<Value> = status === 0 ? deserialize(readFileSync(answer)) : { error: `${signal} ${error}` };
    if ("value" in reply) return reply.value;
    if (/ETIMEDOUT/.test(reply.error)) throw new InputError(`it is too large to read in ${PATIENCE_SECONDS} seconds`);
    if (/SIGKILL|alloc|out of memory/i.test(reply.error))
      throw new InputError("it is too large for the memory that there is");
    throw new InputError(explain(reply.error));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
