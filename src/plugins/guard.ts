// Whatever goes wrong in a plug-in is told with its file, its line and the cause.
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { InputError, messageOf } from "../base/errors.ts";
import type { PluginOptions } from "./types.ts";

/** One solver or matrix of a plug-in. */
export interface PluginOrigin {
  file: string;
  digest: string;
  /** Such as: solver "mine". */
  subject: string;
}

/** A fault in another language, which has told us its line. */
export class PlacedError extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

export function lineIn(file: string, error: unknown): string {
  const url = pathToFileURL(file).href;
  const frame = String((error as Error | null)?.stack)
    .split("\n")
    .find((line) => line.includes(url));
  const line = error instanceof PlacedError ? error.line : /:(\d+)(:\d+)?\)?$/.exec(frame ?? "")?.[1];
  return line ? `${file}, line ${line}` : file;
}

export function guarded<T>({ file, subject }: PluginOrigin, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new InputError(`${lineIn(file, error)}: ${subject}: ${messageOf(error)}`);
  }
}

/** `reserved` are the keys that a config's entry has for itself. */
export function optionsOf(reserved: string[], defaults: PluginOptions = {}): z.ZodObject {
  if (typeof defaults !== "object" || defaults === null || Array.isArray(defaults))
    throw new Error("its defaults must be an object");
  const shape = Object.entries(defaults).map(([key, value]): [string, z.ZodType] => {
    if ([...reserved, "label", "__proto__"].includes(key)) throw new Error(`an option cannot be called ${key}`);
    if (typeof value === "number" && Number.isFinite(value)) return [key, z.number().default(value)];
    if (typeof value === "boolean") return [key, z.boolean().default(value)];
    if (typeof value === "string") return [key, z.string().default(value)];
    throw new Error(`the default of ${key} must be a finite number, a boolean or a string`);
  });
  return z.strictObject(Object.fromEntries(shape));
}
