// Finds the interpreter for a plug-in in Python or Octave, and has it say what the file declares.

import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import which from "which";
import { InputError } from "../../base/errors.ts";
import { passOn } from "../printing.ts";
import type { PluginOptions } from "../types.ts";
import { faultIn } from "./fault.ts";
import { childEnvironment, type Language } from "./languages.ts";
import { afterGreeting, FROM_CHILD, jsonOf, splitMessages } from "./messages.ts";

/** What the file says of itself. */
export interface Description {
  defaults?: PluginOptions;
  convex?: boolean;
  /** Whether it asks for products with H, and not for its entries. */
  products?: boolean;
  summary?: string;
  /** The program that was started, which may be a wrapper. Every later process is started by it too. */
  program: string;
  /** The interpreter that this led to, and its version. */
  interpreter: string;
  version: string;
  /** The user's files that it has loaded. */
  sources: string[];
}

/** Loads the file once, with nothing to solve. */
export function describe(file: string, { name, variable, programs, words }: Language): Description {
  const chosen = process.env[variable];
  const complaints: string[] = [];
  for (const candidate of chosen ? [chosen] : programs) {
    const found = which.sync(candidate, { nothrow: true });
    if (!found) continue;
    const program = resolve(found);
    const { stdout, stderr, status, signal, error } = spawnSync(program, [...words, file], {
      stdio: ["ignore", "pipe", "pipe"],
      env: childEnvironment(),
      maxBuffer: Infinity,
    });
    const ending = error ? `failed (${error.message})` : `ended with ${signal ?? `exit code ${status}`}`;
    const exchanged = error ? undefined : afterGreeting(stdout);
    // It is no interpreter. Windows has a python3 that only points to its store.
    if (!exchanged) {
      complaints.push(`${program} ${ending}\n${stdout ?? ""}${stderr ?? ""}`.trim());
      continue;
    }
    passOn(stderr);
    const { messages } = splitMessages(exchanged);
    const [failed, loaded, ready] = [FROM_CHILD.failed, FROM_CHILD.loaded, FROM_CHILD.ready].map((wanted) =>
      messages.find(({ kind }) => kind === wanted),
    );
    if (failed) {
      const { message, line } = faultIn(failed);
      throw new InputError(`${file}${line ? `, line ${line}` : ""}: the plug-in cannot be loaded: ${message}`);
    }
    if (!loaded || !ready) throw new InputError(`${file}: the plug-in cannot be loaded: ${program} ${ending}`);
    return {
      interpreter: program,
      ...jsonOf<object>(ready),
      program,
      sources: jsonOf<string[]>(loaded),
    } as Description;
  }
  const need = `${file} needs ${name}, and ${chosen ?? programs.join(" or ")} cannot be started`;
  throw new InputError([`${need}; install it, or set ${variable} to its path`, ...complaints].join("\n"));
}
