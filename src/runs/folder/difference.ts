// Whether two folders hold the same run.

import type { Command } from "../command.ts";
import { canonical } from "../execute/task.ts";
import { UNKNOWN_INPUT } from "../migrate.ts";
import type { Manifest } from "./manifest.ts";

/** Keys that change no result. */
const INCIDENTAL = ["$schema", "command", "description", "expect"];

type Identity = Pick<Manifest, "command" | "config" | "input" | "digests">;

/** Returns a signal or matrix file that both runs read, and whose numbers differ between them. */
export const changedData = ({ digests = {} }: Identity, other: Identity): string | undefined =>
  Object.keys(digests).find((path) => (other.digests?.[path] ?? digests[path]) !== digests[path]);

/** Says how `other` differs from `run`, if it does. With `growing`, it may be an earlier stage of it, as its command defines that. */
export function difference(definition: Command, run: Identity, other: Identity, growing: boolean): string | undefined {
  if (run.command !== other.command) return `it is a run of ${other.command}`;
  // Without a digest to compare, the data are known only by their paths.
  const hasDigests = run.input !== UNKNOWN_INPUT && other.input !== UNKNOWN_INPUT;
  if (hasDigests && run.input !== other.input) return "it was run on other data";
  const changed = changedData(run, other);
  if (changed) return `it was run on other data, since ${changed} has changed`;
  const keys = Object.keys({ ...run.config, ...other.config }).filter(
    (key) =>
      !INCIDENTAL.includes(key) &&
      !(hasDigests && definition.fileKeys?.includes(key)) &&
      canonical(run.config[key]) !== canonical(other.config[key]) &&
      !(growing && definition.canContinue?.(key, run.config, other.config)),
  );
  return keys.length > 0 ? `its config differs in ${keys.join(", ")}` : undefined;
}

/** Returns the file of a plug-in that both runs have, and whose code differs between them. */
export function editedPlugin({ plugins = [] }: Manifest, other: Manifest): string | undefined {
  return plugins.find(({ names, digest }) =>
    other.plugins?.some((stored) => stored.digest !== digest && stored.names.some((name) => names.includes(name))),
  )?.file;
}
