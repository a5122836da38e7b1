import type { Command, Commands } from "../runs/command.ts";
import { compareLine } from "./compare/flags.ts";
import { histLine } from "./hist/flags.ts";
import { nmseLine } from "./nmse/flags.ts";
import { ptLine } from "./pt/flags.ts";
import { recoverLine } from "./recover/flags.ts";
import { reproduceLine } from "./reproduce/flags.ts";
import { runtimeLine } from "./runtime/flags.ts";
import { seLine } from "./se/flags.ts";
import { segmentLine } from "./segment/flags.ts";
import { snpLine } from "./snp/flags.ts";

/** Every command that makes a run, in the order of --help. */
export const COMMAND_LINES = [
  ptLine,
  nmseLine,
  runtimeLine,
  histLine,
  seLine,
  snpLine,
  recoverLine,
  segmentLine,
  reproduceLine,
  compareLine,
] as const;

export async function loadCommands(): Promise<Commands> {
  const commands: Record<string, Command> = {};
  for (const { name, load } of COMMAND_LINES) commands[name] = await load();
  return commands;
}
