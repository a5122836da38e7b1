// Stands in for piscina in `warm-server.mjs`. The threads are real, and outlast the run that started them.
import { Piscina as Threads } from "piscina";

/** A worker loads plug-ins once, so a run that has any gets workers of its own. */
export const workers = { lasting: true };
const bySize = new Map();

export class Piscina {
  constructor(options) {
    this.lasting = workers.lasting;
    this.threads = (this.lasting && bySize.get(options.maxThreads)) || new Threads(options).on("error", () => {});
    if (this.lasting) bySize.set(options.maxThreads, this.threads);
  }

  on() {
    return this;
  }

  run(input, options) {
    return this.threads.run(input, options);
  }

  async destroy() {
    if (!this.lasting) await this.threads.destroy();
  }
}
