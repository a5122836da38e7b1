import { SingleBar } from "cli-progress";
import type { Note } from "../base/errors.ts";
import type { Progress } from "../runs/run.ts";
import { catchInterrupts } from "./interrupts.ts";
import { formatDuration } from "./output.ts";
import { complain } from "./print.ts";

const PLAIN_INTERVAL_MS = 15_000;
const BAR = {
  format: "{bar} {status}",
  barsize: 30,
  barCompleteChar: "\u2588",
  barIncompleteChar: "\u2591",
  clearOnComplete: true,
  gracefulExit: false,
};

/** Notes and progress, on standard error: a bar on a terminal, and an occasional plain line elsewhere. */
export class ProgressDisplay {
  private latest: Progress | undefined;
  private started = 0;
  private bar: SingleBar | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly quiet: boolean) {}

  /** Warnings are shown even with --quiet. */
  readonly note: Note = (message) => {
    const warning = message.startsWith("warning: ");
    if (this.quiet && !warning) return;
    this.stop();
    complain(warning ? message : `note: ${message}`);
  };

  readonly update = (progress: Progress): void => {
    const { done, total } = progress;
    this.latest = progress;
    if (done === 0) {
      this.started = Date.now();
      catchInterrupts({ describe: this.describe });
    }
    if (done === total) this.stop();
    else if (this.bar) this.bar.update(done, { status: this.status(progress) });
    else if (!this.timer) this.start(progress);
  };

  stop(): void {
    this.bar?.stop();
    clearInterval(this.timer);
    this.bar = this.timer = undefined;
  }

  private start(progress: Progress): void {
    if (this.quiet) return;
    if (process.stderr.isTTY) {
      this.bar = new SingleBar(BAR);
      this.bar.start(progress.total, progress.done, { status: this.status(progress) });
    } else {
      this.timer = setInterval(() => complain(this.status(this.latest ?? progress)), PLAIN_INTERVAL_MS);
    }
  }

  private readonly describe = (): string => {
    this.stop();
    const { done, total, tasks } = this.latest as Progress;
    return `interrupted after ${done} of ${total} ${tasks}; the same command will ${tasks === "trials" ? "resume" : "start again"}`;
  };

  private status({ part, tasks, done, reused, total }: Progress): string {
    const each = (Date.now() - this.started) / 1000 / (done - reused);
    return `${part}: ${done}/${total} ${tasks}${done > reused ? `, about ${formatDuration(each * (total - done))} left` : ""}`;
  }
}
