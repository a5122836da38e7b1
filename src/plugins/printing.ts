import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

let diversions = 0;
let original: typeof process.stdout.write;

/** Standard output is for results, so what a plug-in prints goes to standard error. Returns what undoes that. */
export function divertPrinting(): () => void {
  // Two runs may be loading at once.
  if (diversions++ === 0) {
    original = process.stdout.write;
    process.stdout.write = process.stderr.write.bind(process.stderr);
  }
  return () => {
    if (--diversions === 0) process.stdout.write = original;
  };
}

/** Writes what a plug-in's process has printed to standard error. */
export function passOn(printed: Uint8Array): void {
  // A thread's own stream is carried by its parent, which may be blocked.
  if (isMainThread) process.stderr.write(printed);
  else writeSync(2, printed);
}
