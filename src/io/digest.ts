import { createHash } from "node:crypto";

/** Identifies data by content, whatever file it came in. */
export function digestOf(parts: readonly (string | Float64Array | Int32Array | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 16);
}
