// Where results go when others take their place: a default folder's run to results/local/earlier, and all else to kept/ in its folder.

import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { move } from "../../io/bytes.ts";

export const DEFAULT_ROOT = "results/local";
const EARLIER = `${DEFAULT_ROOT}/earlier`;
const KEPT = "kept";

/** The end of a name that `dated` made. */
const TIME = /-\d{4}-\d\d-\d\dT\d{6}Z(-\d+)?$/;

/** Returns a free path that ends in the time, such as -2026-03-01T091500Z, and makes the folder that it lies in. */
function dated(path: string): string {
  const stem = `${path}-${new Date().toISOString().replace(/:|\.\d+/g, "")}`;
  let free = stem;
  for (let k = 2; existsSync(free); k++) free = `${stem}-${k}`;
  mkdirSync(dirname(free), { recursive: true });
  return free;
}

/** Moves a default folder aside, and leaves in its place a new one with the entries that must stay. Returns where it went. */
export function moveRunAside(folder: string, name: string, stays: (entry: string) => boolean): string {
  const staying = readdirSync(folder).filter(stays);
  const aside = dated(join(EARLIER, name));
  move(folder, aside);
  mkdirSync(folder);
  for (const entry of staying) move(join(aside, entry), join(folder, entry));
  return aside;
}

/** Returns the folders of the runs that the default folder of this name once held, the latest first. */
export function earlierRuns(name: string): string[] {
  return (existsSync(EARLIER) ? readdirSync(EARLIER) : [])
    .filter((entry) => TIME.test(entry) && entry.replace(TIME, "") === name)
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
    .map((entry) => join(EARLIER, entry));
}

/** Copies a file of a run to its kept/ folder, or moves a subfolder there. Returns the new path. */
export function keep(folder: string, name: string): string {
  const source = join(folder, name);
  const kept = dated(join(folder, KEPT, name));
  if (statSync(source).isDirectory()) move(source, kept);
  else copyFileSync(source, kept);
  return kept;
}

/** Copies the files of a run to a folder in its kept/, and returns that. */
export function keepRun(folder: string, names: string[]): string {
  const kept = dated(join(folder, KEPT, "run"));
  mkdirSync(kept);
  for (const name of names) if (existsSync(join(folder, name))) copyFileSync(join(folder, name), join(kept, name));
  return kept;
}
