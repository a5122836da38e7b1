import * as commands from "../../src/commands/registry.ts";
import { BUILT_IN } from "../../src/plugins/registry.ts";
import { resolveRun } from "../../src/runs/config/resolve.ts";

/** The run that a command would make of a config and some overrides. */
export const resolved = (command, config, overrides = {}, tell = undefined) =>
  resolveRun(command, config, overrides, { commands, registry: BUILT_IN, tell });
