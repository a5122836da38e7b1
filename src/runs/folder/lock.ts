// Each process in a folder leaves its own marker, then looks for others. No marker is ever contested, and that of a
// dead process is known for what it is.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, InputError, type Note } from "../../base/errors.ts";

/** A run holds "lock" from start to end. "writing" is held only while tables or figures are written, so `report` need not wait for a run. */
type Purpose = "lock" | "writing";

const MARKER = /^\.(lock|writing)\.(\d+)\.(\w+)\.(.*)$/;
const HEARTBEAT_MS = 5000;
/** A process on another host cannot be asked, so it counts as dead once its marker is this old. */
const SILENCE_MS = 30_000;

/** Tells a process from a later one with its number, where the system says when each began. */
function startTimeOf(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  } catch {
    return "unknown";
  }
}

function isRunning(pid: number, birth: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
  return startTimeOf(pid) === birth;
}

export const isLock = (name: string): boolean => MARKER.test(name);

/** Claims a folder, and returns the function that lets it go. */
export function lockFolder(folder: string, purpose: Purpose = "lock"): () => void {
  const host = encodeURIComponent(hostname());
  const own = join(folder, `.${purpose}.${process.pid}.${startTimeOf(process.pid)}.${host}`);
  if (existsSync(own)) throw new InputError(`${folder} is in use by another run of this process; give another out`);
  writeFileSync(own, "");
  for (const name of readdirSync(folder)) {
    const [, held, pid, birth, otherHost] = MARKER.exec(name) ?? [];
    const path = join(folder, name);
    if (held !== purpose || path === own) continue;
    const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (otherHost === host ? isRunning(Number(pid), birth) : age < SILENCE_MS) {
      rmSync(own);
      throw new InputError(
        `${folder} is in use by process ${pid} on ${otherHost}; wait for it, or give another --out. If it has ended, remove its lock, ${path}`,
      );
    }
    rmSync(path, { force: true });
  }
  const heartbeat = setInterval(
    () => statSync(own, { throwIfNoEntry: false }) && utimesSync(own, new Date(), new Date()),
    HEARTBEAT_MS,
  ).unref();
  const release = (): void => {
    clearInterval(heartbeat);
    process.off("exit", release);
    rmSync(own, { force: true });
  };
  process.on("exit", release);
  return release;
}

/** Does the work as soon as no other process is writing the folder's files. */
export async function whileWriting<T>(folder: string, tell: Note | undefined, work: () => Promise<T>): Promise<T> {
  let release: (() => void) | undefined;
  for (let attempt = 0; !release; attempt++) {
    try {
      release = lockFolder(folder, "writing");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (attempt === 0) tell?.(`waiting for another process to finish writing in ${folder}`);
      // Two that ask at once both give way, so they must not ask in step.
      await sleep(200 * Math.random());
    }
  }
  return work().finally(release);
}
