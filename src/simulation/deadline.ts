import { createContext, Script } from "node:vm";
import { codeOf } from "../base/errors.ts";

const call = new Script("work()");
let context: { work?(): unknown } | undefined;

/** Undefined if the work is not done in time. Only V8 can end a loop that never yields, and it then runs no `finally`. */
export function withinSeconds<T>(seconds: number | undefined, work: () => T): T | undefined {
  if (seconds === undefined) return work();
  context ??= createContext();
  context.work = work;
  try {
    return call.runInContext(context, { timeout: Math.ceil(1000 * seconds), displayErrors: false });
  } catch (error) {
    if (codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  }
}
