/**
 * The keys of a command that name files. A run stores their paths whole, so that it can be repeated from any directory, and
 * compares their contents, so that they may move.
 */
export function fileKeysOf(command: string): string[] {
  return command === "recover"
    ? ["matrix", "kernel", "measurements", "sigma", "kspace", "mask", "sinogram", "angles"]
    : ["data", "positions", "runs"];
}

/** Angles may be given as numbers, such as 0:15:165 or 0,30,90, in place of a file. */
export const isRange = (text: string): boolean => /^[-+*/\d\s.:,()[\]]+$/.test(text) && /[:,[]/.test(text);

export const namesFile = (key: string, value: unknown): value is string =>
  typeof value === "string" && !(key === "angles" && isRange(value));
