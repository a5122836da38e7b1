import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { BUNDLED, bundledConfigs, findConfig, loadConfig, readConfig } from "../io/config/index.ts";
import { rampOption } from "../operators/ramp.ts";
import { loadPlugins } from "../plugins/load.ts";
import { registryWith } from "../plugins/registry.ts";
import { BUNDLED_LABELS } from "../simulation/bundled-labels.ts";
import type { Flags } from "./flags.ts";
import { formatTable } from "./output.ts";
import { print, printJson } from "./print.ts";

function describe(
  registry: Record<
    string,
    { summary: string; options: z.ZodObject; fromPaper?: boolean; dimensions?: readonly number[] }
  >,
  shared: z.ZodRawShape = {},
) {
  return Object.entries(registry).map(([name, { summary, options, fromPaper, dimensions }]) => ({
    name,
    summary,
    fromPaper,
    dimensions,
    options: (z.toJSONSchema(options.extend(shared), { io: "input" }).properties ?? {}) as Record<
      string,
      z.core.JSONSchema.JSONSchema
    >,
  }));
}

export async function listSolvers(flags: Flags): Promise<void> {
  const { solvers, matrices, channels } = registryWith(await loadPlugins(flags.plugin));
  const lists = {
    solvers: describe(solvers),
    matrices: describe(matrices, { ramp: rampOption }),
    channels: describe(channels),
  };
  if (flags.json) {
    printJson({ ...lists, labels: BUNDLED_LABELS });
    return;
  }
  for (const [title, entries] of Object.entries(lists)) {
    print(title.toUpperCase());
    for (const { name, summary, fromPaper, options } of entries) {
      print(`\n${name}: ${summary}${fromPaper === false ? " (not from the paper)" : ""}`);
      for (const [key, option] of Object.entries(options)) {
        print(
          `  ${key.padEnd(17)} ${option.description ?? option.type}${option.enum ? `: ${option.enum.join(" or ")}` : ""}${option.default === undefined ? "" : ` (default: ${option.default})`}`,
        );
      }
    }
    print("");
  }
  print("LABELS IN THE BUNDLED CONFIGS\n");
  for (const [label, meaning] of Object.entries(BUNDLED_LABELS)) print(`${label}: ${meaning}`);
}

export async function listConfigs(name: string | undefined, flags: Flags): Promise<void> {
  if (name !== undefined) {
    if (flags.json) printJson((await loadConfig(name)).settings);
    else print(readFileSync(findConfig(name), "utf8").trimEnd());
    return;
  }
  const rows = bundledConfigs().map((config) => {
    const { command = "pt", description = "" } = readConfig(join(BUNDLED, config)).settings;
    return { config, command: String(command), description: String(description) };
  });
  if (flags.json) printJson({ configs: rows, schemas: join(BUNDLED, "schema") });
  else print(`${formatTable(rows)}\n\nJSON Schemas for editors are in ${join(BUNDLED, "schema")}`);
}
