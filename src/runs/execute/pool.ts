import type { Piscina } from "piscina";
import { InputError, messageOf } from "../../base/errors.ts";
import { reservedAddresses } from "../../kernels/workspace.ts";
import { ChildProcesses } from "../../plugins/foreign/child-processes.ts";
import type { Plugin } from "../../plugins/load.ts";
import { pluginsBehind } from "../../plugins/registry.ts";
import { type Machine, machineLimits } from "./machine.ts";
import type { Task } from "./task.ts";
import { WORKER_ENTRY, type WorkerRequest } from "./worker.ts";

const WORKER_OVERHEAD = 60e6;
/** The rest is left to the main thread and the system. */
const USABLE_MEMORY = 0.75;

const WORKER_FILE = new URL("../../../bin/worker.cjs", import.meta.url).href;

/** The memory in which a pool of this size fits. */
export const poolMemory = (workers: number, bytesPerWorker: number): number =>
  (workers * (bytesPerWorker + WORKER_OVERHEAD)) / USABLE_MEMORY;

/** Returns the number of workers: as many as were asked for, or as there are cores, and fewer if they would not fit. */
export function poolSize(
  jobs: number | undefined,
  bytesPerWorker: number,
  { cores, memory, addressSpace }: Machine = machineLimits(),
): number {
  const fit = Math.min(memory / poolMemory(1, bytesPerWorker), addressSpace / (reservedAddresses() + 2 ** 30));
  return Math.max(1, Math.min(jobs ?? cores, Math.floor(fit)));
}

/** Runs tasks on worker threads, in order of arrival. The threads start with the first task. */
export class Pool {
  private threads: Promise<Piscina> | undefined;
  private readonly waiting: { timed: boolean; start(): void }[] = [];
  private children: ChildProcesses | undefined;
  private running = 0;
  private exclusive = false;
  private closed = false;

  constructor(
    readonly size: number,
    private readonly plugins: Plugin[] = [],
  ) {}

  async run(task: Task): Promise<unknown> {
    await new Promise<void>((start) => {
      this.waiting.push({ timed: task.timed ?? false, start });
      this.admit();
    });
    try {
      // A dead worker is replaced, so its task gets a second chance.
      return await this.attempt(task).catch((error: unknown) =>
        error instanceof InputError || this.closed ? Promise.reject(error) : this.attempt(task),
      );
    } catch (error) {
      const solver = task.dependencies?.solver;
      const [owner] = pluginsBehind({ solver }, this.plugins);
      if (!owner || error instanceof InputError || this.closed) throw error;
      throw new InputError(`${owner.file}: solver "${solver?.[0]}": it ended its worker twice (${messageOf(error)})`);
    } finally {
      this.running--;
      this.admit();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    const destroyed = (await this.threads)?.destroy();
    // A worker that is waiting for its plug-in's process can stop only once that has.
    this.children?.kill();
    await destroyed;
    this.children?.end();
    this.children = undefined;
  }

  private admit(): void {
    while (this.waiting.length > 0 && !this.closed) {
      const alone = this.exclusive || this.waiting[0].timed;
      // One task more than there are workers keeps each busy while a result is written.
      if (this.running >= (alone ? 1 : this.size + 1)) return;
      this.exclusive = this.waiting[0].timed;
      this.running++;
      this.waiting.shift()?.start();
    }
  }

  private async attempt({ module, work, input, dependencies }: Task): Promise<unknown> {
    this.threads ??= import("piscina").then(({ Piscina }) =>
      new Piscina({ minThreads: 1, maxThreads: this.size, idleTimeout: Infinity, filename: WORKER_FILE }).on(
        "error",
        () => {},
      ),
    );
    try {
      const threads = await this.threads;
      if (!dependencies) return await threads.run({ url: module, name: work.name, input });
      if (!this.closed) this.children ??= new ChildProcesses();
      const plugins = Object.fromEntries(this.plugins.map(({ file, description }) => [file, description]));
      const request: WorkerRequest = {
        module,
        name: work.name,
        input,
        dependencies,
        plugins,
        childChannel: this.children?.name ?? "",
      };
      return await threads.run({ url: WORKER_ENTRY.module, name: WORKER_ENTRY.name, input: request });
    } catch (error) {
      // An error loses its class on the way out of a worker, but not its stack.
      throw String((error as Error).stack).startsWith("InputError") ? new InputError(messageOf(error)) : error;
    }
  }
}
