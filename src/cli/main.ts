import { CommanderError } from "commander";
import { codeOf, InputError, messageOf } from "../errors.ts";
import { EXIT } from "./exit.ts";
import { buildProgram } from "./grammar.ts";

const FULL_DISK = ["ENOSPC", "EDQUOT", "EFBIG"];

function explain(error: unknown): string {
  if (FULL_DISK.includes(codeOf(error) ?? ""))
    return `no room to write (${messageOf(error)}); free some, and the same command will resume`;
  if (error instanceof InputError || (error as { syscall?: string }).syscall) return messageOf(error);
  return `${process.env.AMP_FD_DEBUG ? (error as Error).stack : messageOf(error)}\nfinished trials are saved, and the same command will resume; AMP_FD_DEBUG=1 shows where this came from`;
}

export async function main(words: string[]): Promise<number> {
  // A reader such as `head` may close the pipe early.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const split =
    words.some((word) => word.startsWith("--slurm")) && words.includes("--") ? words.indexOf("--") : words.length;
  let code: number = EXIT.done;
  try {
    const program = buildProgram(words.slice(split + 1), (result) => {
      code = result;
    });
    await program.parseAsync(words.slice(0, split), { from: "user" });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    const message = explain(error);
    for (const line of message.split("\n")) process.stderr.write(`error: ${line.replace(/\p{Cc}/gu, "?")}\n`);
    if (words.includes("--json")) process.stdout.write(`${JSON.stringify({ ok: false, error: message }, null, 2)}\n`);
    return EXIT.badInput;
  }
}
