// Ctrl-C and SIGTERM. A handler cannot run while a large file is being parsed, so there is none until it has something to say.

import { setImmediate } from "node:timers/promises";
import { EXIT } from "./exit.ts";
import { complain, printJson } from "./print.ts";

let json = false;
let describe = (): string => "interrupted";

function end(): void {
  const message = describe();
  complain(message);
  if (json) printJson({ ok: false, error: message, interrupted: true });
  process.exit(EXIT.interrupted);
}

/** Installs the handlers that report an interrupt, in the words of `describe`. */
export function catchInterrupts(how: { json?: boolean; describe?(): string }): void {
  json = how.json ?? json;
  describe = how.describe ?? describe;
  // Taking a handler off, even to put it back, drops a signal that is waiting for it.
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    if (!process.listeners(signal).includes(end)) process.on(signal, end);
  }
}

/** Lets an interrupt that is waiting end the process. Ctrl-C also ends a plug-in's process, and that news may be handled first. */
export async function awaitInterrupt(): Promise<void> {
  // The event loop looks for signals once in each turn, so finish this turn and go through a whole one.
  await setImmediate();
  await setImmediate();
}
