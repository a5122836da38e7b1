// Named pipes, which a solver's thread can block on. That spares each message two hops through the relay's thread.

import { spawnSync } from "node:child_process";
import { closeSync, constants, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** File descriptors. */
export interface Fifo {
  read: number;
  write: number;
}

export interface Fifos {
  toChild: Fifo;
  fromChild: Fifo;
  /** Writes to `fromChild` without ever blocking, to wake its reader. */
  alarm: number;
}

/** Opening one end of a named pipe blocks until the other is open, so it is first opened for both. */
function bothEnds(path: string): Fifo {
  const both = openSync(path, "r+");
  const ends = { read: openSync(path, "r"), write: openSync(path, "w") };
  closeSync(both);
  return ends;
}

/** Undefined where there are none to be had. */
export function openFifos(): Fifos | undefined {
  if (process.platform === "win32") return undefined;
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), "amp-fd-"));
    const paths = [join(folder, "in"), join(folder, "out")];
    if (spawnSync("mkfifo", paths).status !== 0) return undefined;
    const [toChild, fromChild] = paths.map(bothEnds);
    return { toChild, fromChild, alarm: openSync(paths[1], constants.O_WRONLY | constants.O_NONBLOCK) };
  } catch {
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true });
  }
}
