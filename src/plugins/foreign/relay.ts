// A thread that owns a plug-in's process. A solver cannot wait for a pipe, since its step is synchronous, so it waits for this.

import { spawn } from "node:child_process";
import { BroadcastChannel, type MessagePort, workerData } from "node:worker_threads";
import { childEnvironment } from "./languages.ts";
import { type Message, splitMessages } from "./messages.ts";

export interface RelayData {
  command: string[];
  port: MessagePort;
  /** Counts the messages sent to `port`. */
  signal: Int32Array;
  /** The channel on which the process is announced, so that the run can end it. */
  roll?: string;
}

/** A message, or why there will be no more. */
export type Relayed = Message | string;

const { command, port, signal, roll } = workerData as RelayData;
const child = spawn(command[0], command.slice(1), { stdio: ["pipe", "pipe", "inherit"], env: childEnvironment() });
const announcements = roll === undefined ? undefined : new BroadcastChannel(roll);
announcements?.postMessage({ pid: child.pid, alive: true });

function pass(message: Relayed): void {
  port.postMessage(message);
  Atomics.add(signal, 0, 1);
  Atomics.notify(signal, 0);
}

let pending: Buffer = Buffer.alloc(0);
child.stdout.on("data", (bytes: Buffer) => {
  const { messages, rest } = splitMessages(pending.length > 0 ? Buffer.concat([pending, bytes]) : bytes);
  pending = rest;
  messages.forEach(pass);
});
child.stdin.on("error", () => {});
child.on("error", ({ message }) => pass(message));
child.on("close", (code, killer) => {
  announcements?.postMessage({ pid: child.pid, alive: false });
  announcements?.close();
  pass(`its process ended, with ${killer ?? `exit code ${code}`}`);
  port.close();
});
port.on("message", (pieces: Uint8Array[] | "kill") => {
  if (pieces === "kill") child.kill("SIGKILL");
  else for (const piece of pieces) child.stdin.write(piece);
});
