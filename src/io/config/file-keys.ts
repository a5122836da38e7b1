/**
 * The keys of a command that name files. A run stores their paths whole, so that it can be repeated from any directory, and
 * compares their contents, so that they may move.
 */
export function fileKeysOf(command: string): string[] {
  return command === "recover" ? ["matrix", "kernel", "measurements", "sigma"] : ["data", "positions", "runs"];
}
