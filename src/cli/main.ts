// Runs one command line, and turns every way that it can end into a message, an exit code and, with --json, a document.

import { CommanderError } from "commander";
import { codeOf, InputError, messageOf } from "../base/errors.ts";
import { EXIT } from "./exit.ts";
import { buildProgram } from "./grammar.ts";
import { awaitInterrupt, catchInterrupts } from "./interrupts.ts";
import { complain, printJson } from "./print.ts";

const FULL_DISK = ["ENOSPC", "EDQUOT", "EFBIG"];

function explain(error: unknown): string {
  if (FULL_DISK.includes(codeOf(error) ?? ""))
    return `no room to write (${messageOf(error)}); free some, and the same command will resume`;
  if (error instanceof InputError || (error as { syscall?: string }).syscall) return messageOf(error);
  return `${process.env.AMP_FD_DEBUG ? (error as Error).stack : messageOf(error)}\nfinished trials are saved, and the same command will resume; AMP_FD_DEBUG=1 shows where this came from`;
}

async function runLine(words: string[]): Promise<number> {
  // With --slurm, what follows -- is for sbatch.
  const split =
    words.some((word) => word.startsWith("--slurm")) && words.includes("--") ? words.indexOf("--") : words.length;
  const json = words.slice(0, split).includes("--json");
  // With --json, even an interrupt that comes before any work must print its document.
  if (json) catchInterrupts({ json });
  let code: number = EXIT.done;
  try {
    const program = buildProgram(words.slice(split + 1), (result) => {
      code = result;
    });
    await program.parseAsync(words.slice(0, split), { from: "user" });
    return code;
  } catch (error) {
    const usage = error instanceof CommanderError;
    if (usage && error.exitCode === 0) return EXIT.done;
    if (!usage) await awaitInterrupt();
    const message = usage
      ? error.message.replace(/^error: /, "").replace("(outputHelp)", "a command is needed")
      : explain(error);
    // Commander prints its own.
    if (!usage) for (const line of message.split("\n")) complain(`error: ${line}`);
    if (json) printJson({ ok: false, error: message });
    return EXIT.badInput;
  }
}

export async function main(words: string[]): Promise<number> {
  let unwritten: unknown;
  // A file past `ulimit -f` should fail its write, as on a full disk, and not end the process.
  if (process.listenerCount("SIGXFSZ") === 0) process.on("SIGXFSZ", () => {});
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error) => {
    // A reader such as `head` may close the pipe early.
    if (codeOf(error) !== "EPIPE") unwritten ??= error;
  });
  const code = await runLine(words);
  if (process.stdout.writableLength > 0) await new Promise((flushed) => process.stdout.write("", flushed));
  await new Promise(setImmediate);
  if (unwritten === undefined) return code;
  complain(`error: cannot write to standard output (${messageOf(unwritten)})`);
  return EXIT.badInput;
}
