import { SingleBar } from "cli-progress";
import type { Progress } from "../jobs/tasks.ts";
import { EXIT } from "./flags.ts";
import { complain, formatDuration } from "./output.ts";

const PLAIN_INTERVAL_MS = 15_000;

/** A bar on a terminal, and an occasional plain line elsewhere. While it lasts, Ctrl-C says how to go on. */
export function startProgress(name: string, total: number, quiet: boolean): Progress {
  const started = Date.now();
  let done = 0;
  let reused = 0;
  const status = (): string => {
    const left =
      done > reused
        ? `, about ${formatDuration(((Date.now() - started) / 1000 / (done - reused)) * (total - done))} left`
        : "";
    return `${name}: ${done}/${total} trials${left}`;
  };
  const bar =
    !quiet && process.stderr.isTTY
      ? new SingleBar({
          format: "{bar} {status}",
          barsize: 30,
          barCompleteChar: "\u2588",
          barIncompleteChar: "\u2591",
          clearOnComplete: true,
          gracefulExit: false,
        })
      : undefined;
  bar?.start(total, 0, { status: status() });
  const timer = quiet || bar ? undefined : setInterval(() => complain(status()), PLAIN_INTERVAL_MS);
  const interrupt = (): void => {
    bar?.stop();
    complain(`interrupted after ${done} of ${total} trials; the same command will resume`);
    process.exit(EXIT.interrupted);
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return {
    tick(wasDone) {
      done++;
      if (wasDone) reused++;
      bar?.update(done, { status: status() });
    },
    stop() {
      bar?.stop();
      clearInterval(timer);
      process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
      if (reused > 0 && !quiet) complain(`note: reused ${reused} finished trials; --overwrite starts afresh`);
    },
  };
}
