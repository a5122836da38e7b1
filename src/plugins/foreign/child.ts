// A plug-in's process, as the solver's thread sees it.

import { readSync, writeSync } from "node:fs";
import {
  getEnvironmentData,
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import { codeOf } from "../../base/errors.ts";
import { CHILD_CHANNEL } from "./child-processes.ts";
import type { Fifo } from "./fifos.ts";
import { afterGreeting, GREETING, headerOf, type Message } from "./messages.ts";
import type { Order, RelayData, Relayed } from "./relay.ts";

const RELAY = new URL("../../../dist/plugins/foreign/relay.js", import.meta.url);
const NOTHING = new Uint8Array(0);

export class Child {
  ended = false;
  private readonly port: MessagePort;
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  private readonly direct?: Fifo;
  private readonly header = new Float64Array(3);

  constructor(command: string[]) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const channel = getEnvironmentData(CHILD_CHANNEL) as string | undefined;
    const workerData: RelayData = { command, port: port2, signal: this.signal, channel };
    new Worker(RELAY, { workerData, transferList: [port2], execArgv: [] }).unref();
    this.direct = (this.relayed() as { direct?: Fifo }).direct;
    if (this.direct) this.awaitGreeting(this.direct);
  }

  /** A payload in shared memory is not copied, so it must stay as it is until the child has answered. */
  send(kind: number, payload: ArrayBufferView = NOTHING): void {
    const bytes = new Uint8Array(payload.buffer, payload.byteOffset, payload.byteLength);
    const pieces = bytes.length > 0 ? [headerOf(kind, bytes.length), bytes] : [headerOf(kind, 0)];
    if (!this.direct) this.order(pieces);
    else for (const piece of pieces) this.write(this.direct, piece);
  }

  /** Waits for the child's next message. On a named pipe, this thread cannot be stopped until the child answers or is killed. */
  receive(): Message {
    if (!this.direct) return this.relayed() as Message;
    this.fill(this.direct, new Uint8Array(this.header.buffer));
    const [kind, seconds, length] = this.header;
    return { kind, seconds, payload: this.fill(this.direct, new Uint8Array(length)) };
  }

  /** Has the child killed after so many seconds, unless this is called again. */
  limit(lifetime?: number): void {
    this.order({ lifetime });
  }

  kill(): void {
    this.ended = true;
    this.order("kill");
  }

  private awaitGreeting(fifo: Fifo): void {
    // A byte at a time, so as not to read past it.
    let seen = Buffer.from(this.fill(fifo, new Uint8Array(GREETING.length)));
    while (!afterGreeting(seen)) seen = Buffer.concat([seen, this.fill(fifo, new Uint8Array(1))]);
  }

  private order(order: Order): void {
    this.port.postMessage(order);
  }

  private write(fifo: Fifo, bytes: Uint8Array): void {
    try {
      for (let at = 0; at < bytes.length; ) at += writeSync(fifo.write, bytes, at);
    } catch (error) {
      // The next read says how it ended.
      if (codeOf(error) !== "EPIPE") throw error;
    }
  }

  private fill(fifo: Fifo, bytes: Uint8Array): Uint8Array {
    for (let at = 0; at < bytes.length; ) {
      at += readSync(fifo.read, bytes, at, bytes.length - at, null);
      // After the pipes, the relay's only news is the process's end.
      if (Atomics.load(this.signal, 0) > 1) this.relayed();
    }
    return bytes;
  }

  /** Throws if the process has ended. */
  private relayed(): Exclude<Relayed, string> {
    for (;;) {
      const count = Atomics.load(this.signal, 0);
      const found: Relayed | undefined = receiveMessageOnPort(this.port)?.message;
      if (typeof found === "object") return found;
      if (found !== undefined) {
        this.kill();
        throw new Error(found);
      }
      Atomics.wait(this.signal, 0, count);
    }
  }
}
