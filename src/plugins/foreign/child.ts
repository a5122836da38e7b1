// A plug-in's process, as the solver's thread sees it.

import {
  getEnvironmentData,
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import { headerOf, type Message } from "./messages.ts";
import type { RelayData, Relayed } from "./relay.ts";
import { ROLL } from "./roll.ts";

const RELAY = new URL("../../../dist/plugins/foreign/relay.js", import.meta.url);
const NOTHING = new Uint8Array(0);

export class Child {
  ended = false;
  private readonly port: MessagePort;
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));

  constructor(command: string[]) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const roll = getEnvironmentData(ROLL) as string | undefined;
    const workerData: RelayData = { command, port: port2, signal: this.signal, roll };
    new Worker(RELAY, { workerData, transferList: [port2], execArgv: [] }).unref();
  }

  /** A payload in shared memory is not copied, so it must stay as it is until the child has answered. */
  send(kind: number, payload: ArrayBufferView = NOTHING): void {
    const bytes = new Uint8Array(payload.buffer, payload.byteOffset, payload.byteLength);
    this.port.postMessage(bytes.length > 0 ? [headerOf(kind, bytes.length), bytes] : [headerOf(kind, 0)]);
  }

  /** Unlike a read, this wait ends at once when the thread is stopped. */
  receive(): Message {
    for (;;) {
      const count = Atomics.load(this.signal, 0);
      const found: Relayed | undefined = receiveMessageOnPort(this.port)?.message;
      if (typeof found === "object") return found;
      if (found !== undefined) {
        this.ended = true;
        throw new Error(found);
      }
      Atomics.wait(this.signal, 0, count);
    }
  }

  kill(): void {
    this.ended = true;
    this.port.postMessage("kill");
  }
}
