// The command line's grammar. Everything else is loaded only when a command runs, which keeps --help quick.

import { Command } from "commander";
import { VERSION } from "../base/version.ts";
import * as lines from "../commands/flags.ts";
import { figureFlag, folderFlags, pluginFlag, printingFlags, wholeNumber } from "../runs/flags.ts";
import type { Flags } from "./flags.ts";

export function buildProgram(sbatchOptions: string[], finish: (code: number) => void): Command {
  const program = new Command("amp-fd")
    .description("Compressed sensing and segmentation of piecewise-constant signals.")
    .version(VERSION)
    .exitOverride()
    .showSuggestionAfterError();
  const add = (name: string, summary: string, ...examples: string[]): Command =>
    program
      .command(name)
      .description(summary)
      .addHelpText("after", `\nExamples:\n${examples.map((line) => `  amp-fd ${line}`).join("\n")}`);
  const flagsOf = (command: Command): Flags => {
    const flags = command.opts<Flags>();
    return { ...flags, sbatch: [...(flags.sbatch ?? []), ...sbatchOptions] };
  };
  for (const [name, line] of Object.entries(lines).sort(([, a], [, b]) => a.position - b.position)) {
    const parser = add(name, line.summary, ...line.examples);
    line.addFlags(
      parser.option("--config <file>", "a YAML or JSON config: your file, or a name from `amp-fd configs`"),
    );
    parser.action(async () => {
      const positional = parser.args.length > 0 ? line.keysOfArguments?.(parser.args) : undefined;
      finish(await (await import("./commands.ts")).runCommand(name, line, { ...flagsOf(parser), ...positional }));
    });
  }

  const report = add("report", "redraw the figures and HTML of a run from its saved tables", "report results/local/pt")
    .argument("<dir>")
    .option("--overwrite", "replace files of the same names that amp-fd did not make");
  printingFlags(figureFlag(report)).action(async (folder: string) =>
    finish(await (await import("./commands.ts")).reportCommand(folder, flagsOf(report))),
  );
  const exporting = add("export", "write one stored trial's H, x, y and estimate", "export results/local/pt --row 12")
    .argument("<dir>")
    .requiredOption("--row <n>", "the row of trials.csv, from 1", wholeNumber(1))
    .option("--out <dir>", "the folder to write to (default: <dir>/trial-<n>)")
    .option("--overwrite", "replace files of the same names");
  printingFlags(pluginFlag(figureFlag(exporting))).action(async (folder: string) =>
    finish(await (await import("./commands.ts")).exportCommand(folder, flagsOf(exporting))),
  );
  const merge = add("merge", "join shards into the tables of one run", "merge part1 part2 --out whole").argument(
    "<dir...>",
  );
  pluginFlag(folderFlags(merge)).action(async (folders: string[]) =>
    finish(await (await import("./commands.ts")).mergeCommand(folders, flagsOf(merge))),
  );
  const solvers = add("solvers", "list the solvers, matrices and labels, with their options", "solvers --json");
  pluginFlag(printingFlags(solvers)).action(async () => (await import("./lists.ts")).listSolvers(flagsOf(solvers)));
  const configs = add(
    "configs",
    "list the bundled configs, or print one",
    "configs",
    "configs table-3.yaml > mine.yaml",
  ).argument("[name]");
  printingFlags(configs).action(async (name?: string) =>
    (await import("./lists.ts")).listConfigs(name, flagsOf(configs)),
  );

  return program.addHelpText(
    "after",
    `
Examples:
  amp-fd pt --config gaussian.json
  amp-fd segment tumour.cnr
  amp-fd recover --matrix H.npy --measurements y.npy

Exit codes: 0 done; 1 an expectation or a recovery failed; 2 bad usage or input; 130 interrupted.`,
  );
}
