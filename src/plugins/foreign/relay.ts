// A thread that owns a plug-in's process. A solver's step is synchronous, so it cannot itself hear that process end, or kill it
// on time. Where there are no named pipes, this thread also carries the messages.

import { spawn } from "node:child_process";
import { closeSync, write } from "node:fs";
import { BroadcastChannel, type MessagePort, workerData } from "node:worker_threads";
import { type Fifo, openFifos } from "./fifos.ts";
import { childEnvironment } from "./languages.ts";
import { afterGreeting, type Message, splitMessages } from "./messages.ts";

export interface RelayData {
  command: string[];
  port: MessagePort;
  /** Counts the messages sent to `port`. */
  signal: Int32Array;
  /** The channel on which the process is announced, so that the run can end it. */
  channel?: string;
}

/** First the solver's ends of the named pipes, if any. Then each message, and at last why there will be no more. */
export type Relayed = { direct?: Fifo } | Message | string;

/** Bytes for the process; the seconds that it may still live, if they are limited; or the end of it and of this thread. */
export type Order = Uint8Array[] | { lifetime?: number } | "kill";

const { command, port, signal, channel } = workerData as RelayData;
const fifos = openFifos();
const child = spawn(command[0], command.slice(1), {
  stdio: [fifos?.toChild.read ?? "pipe", fifos?.fromChild.write ?? "pipe", "inherit"],
  env: childEnvironment(),
});
const announcements = channel === undefined ? undefined : new BroadcastChannel(channel);
announcements?.postMessage({ pid: child.pid, alive: true });

function pass(message: Relayed): void {
  port.postMessage(message);
  Atomics.add(signal, 0, 1);
  Atomics.notify(signal, 0);
}

if (fifos) [fifos.toChild.read, fifos.fromChild.write].forEach(closeSync);
pass({ direct: fifos && { read: fifos.fromChild.read, write: fifos.toChild.write } });

function passEnd(cause: string): void {
  pass(cause);
  // The process's own children may still hold the pipe open.
  if (fifos) write(fifos.alarm, "\0", () => {});
}

let pending: Buffer = Buffer.alloc(0);
let hasGreeted = false;
child.stdout?.on("data", (bytes: Buffer) => {
  pending = pending.length > 0 ? Buffer.concat([pending, bytes]) : bytes;
  const exchanged = hasGreeted ? pending : afterGreeting(pending);
  if (!exchanged) return;
  hasGreeted = true;
  const { messages, rest } = splitMessages(exchanged);
  pending = rest;
  messages.forEach(pass);
});
child.stdin?.on("error", () => {});
child.on("error", ({ message }) => passEnd(message));
child.on("close", (code, killer) => {
  announcements?.postMessage({ pid: child.pid, alive: false });
  announcements?.close();
  passEnd(`its process ended, with ${killer ?? `exit code ${code}`}`);
});

const kill = (): boolean => child.kill("SIGKILL");
let deadline: NodeJS.Timeout | undefined;
port.on("message", (order: Order) => {
  if (Array.isArray(order)) {
    for (const piece of order) child.stdin?.write(piece);
    return;
  }
  clearTimeout(deadline);
  if (order === "kill") {
    kill();
    // The thread then ends, which closes its pipes.
    port.close();
  } else if (order.lifetime !== undefined) deadline = setTimeout(kill, 1000 * order.lifetime);
});
