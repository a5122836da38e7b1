// Stands in for piscina in `warm-server.mjs`. The threads are real, and outlast the run that started them.
import { Piscina as Threads } from "piscina";

const bySize = new Map();

export class Piscina {
  constructor(options) {
    if (!bySize.has(options.maxThreads)) bySize.set(options.maxThreads, new Threads(options));
    this.threads = bySize.get(options.maxThreads);
  }

  on() {
    return this;
  }

  run(input, options) {
    return this.threads.run(input, options);
  }

  destroy() {}
}
