import { resolve, sep } from "node:path";

/** Returns each path without the folders that all begin with. */
export function shortPaths(paths: string[]): string[] {
  const parts = paths.map((path) => resolve(path).split(sep));
  const shared = parts[0].findIndex((part, k) => parts.some((other) => other[k] !== part || k === other.length - 1));
  return parts.map((own) => own.slice(shared).join("/"));
}
