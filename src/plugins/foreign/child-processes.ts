// The processes that a run's workers have started. A busy one would outlive its worker, so the run ends them itself.

import { randomUUID } from "node:crypto";
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";

/** The key under which a worker keeps its run's channel. */
export const CHILD_CHANNEL = "amp-fd child processes";

export class ChildProcesses {
  readonly name = randomUUID();
  private readonly channel = new BroadcastChannel(this.name).unref();
  private readonly alive = new Set<number>();

  constructor() {
    this.channel.onmessage = ({ data }) => this.hear(data);
    process.on("exit", this.end);
  }

  /** Kills those that have been announced so far. */
  kill(): void {
    const next = (): { message: unknown } | undefined => receiveMessageOnPort(this.channel as unknown as MessagePort);
    for (let heard = next(); heard; heard = next()) this.hear(heard.message);
    for (const pid of this.alive) {
      try {
        process.kill(pid, "SIGKILL");
      } catch {
        // It has just ended by itself.
      }
    }
    this.alive.clear();
  }

  readonly end = (): void => {
    this.kill();
    process.off("exit", this.end);
    this.channel.close();
  };

  private hear(announcement: unknown): void {
    const { pid, alive } = announcement as { pid?: number; alive: boolean };
    if (pid !== undefined) this.alive[alive ? "add" : "delete"](pid);
  }
}
