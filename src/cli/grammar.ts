// The command line's grammar. Everything else is loaded only when a command runs, which keeps --help quick.

import { Command, InvalidArgumentError, Option } from "commander";
import { VERSION } from "../base/version.ts";
import { FORMATS } from "../report/formats.ts";
import type { Flags } from "./flags.ts";

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(
      `Expected a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : " up"}.`,
    );
  };
}

function positiveNumber(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Expected a positive number.");
}

function anyNumber(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Expected a number.");
}

const numberOrWord = (text: string): number | string => (/^\d+$/.test(text) ? Number(text) : text);

function formats(text: string): string[] {
  const names = text
    .toLowerCase()
    .split(",")
    .map((name) => name.trim());
  if (names.every((name) => (FORMATS as readonly string[]).includes(name))) return [...new Set(names)];
  throw new InvalidArgumentError(`Expected some of ${FORMATS.join(",")}.`);
}

const figureFlag = (command: Command): Command =>
  command
    .option("--figures <a,b>", "the formats of figures: svg, png, pdf, or vl for Vega-Lite (default: svg,png)", formats)
    .option("--style <name>", "set figures for print: column (88 mm), page (180 mm), or a file");

const pluginFlag = (command: Command): Command =>
  command.option(
    "--plugin <file>",
    "a solver in Python or Octave, or a module of solvers and matrices; may be repeated",
    collect,
  );

function printingFlags(command: Command): Command {
  return command.option("--json", "print one JSON document").option("--quiet", "print no progress or notes");
}

function folderFlags(command: Command): Command {
  command
    .option("--out <dir>", "the run folder (default: results/local/<name>)")
    .option("--overwrite", "discard what the run folder holds")
    .option("--no-plots", "write tables only")
    .option("--dry-run", "check everything and estimate the time, but run nothing");
  return printingFlags(figureFlag(command));
}

function runFlags(command: Command): Command {
  command
    .option("--set <key=value>", "override a config key; may be repeated", collect)
    .option("--jobs <n>", "worker threads (default: all cores)", wholeNumber(1, 1024));
  return folderFlags(command);
}

function trialFlags(command: Command): Command {
  // State evolution is known only for our own solvers and matrices.
  return runFlags(command.name() === "se" ? command : pluginFlag(command))
    .option("--seed <n>", "the seed of every random stream", wholeNumber(0))
    .option("--trials <n>", "trials of each solver at each setting", wholeNumber(0))
    .option("--solvers <a,b>", "the solvers to run, by name or label")
    .option("--reuse <dir>", "take finished trials from this run folder too; may be repeated", collect)
    .option("--shard <i/n>", "run share i of n, for merge to join")
    .addOption(
      new Option("--slurm <n>", "submit n shards and their merge to Slurm")
        .argParser(wholeNumber(1, 10_000))
        .conflicts("shard"),
    )
    .option("--sbatch <option>", "pass an option to sbatch; may be repeated, or list them after --", collect);
}

function textFlags(command: Command): Command {
  return command
    .option("--delimiter <name>", "tab, comma, semicolon, pipe or space (default: detected)")
    .option("--decimal <mark>", "point or comma (default: detected)")
    .option("--encoding <name>", "the code page of text that is not Unicode");
}

function trackFlags(command: Command): Command {
  command
    .option("--column <name...>", "the signal columns, by name or number")
    .option("--chrom <c>", "keep only these chromosomes, such as 7 or 7,X")
    .option("--chrom-column <name>", "the column of chromosomes")
    .option("--pos-column <name>", "the column of positions")
    .option("--sample-column <name>", "the column of sample names, when samples are stacked")
    .option("--positions <file>", "a table that places each named probe")
    .option("--sheet <name>", "the sheet of a workbook, by name or number (default: the first with numbers)")
    .option("--transpose", "each signal runs along a row (default: detected)")
    .option("--no-transpose", "each signal runs down a column")
    .option("--date-order <order>", "dmy or mdy, for dates such as 01/02/2024 (default: detected)")
    .option("--as-probes", "take the rows as probes in order, whatever they look like");
  return textFlags(command);
}

function imageFlags(command: Command): Command {
  return command
    .option("--shape <HxW>", "with --matrix: x is an image of this height and width, row after row")
    .option("--views <n>", "with --shape: H is tomography, and its rows are n equal views in turn", wholeNumber(1))
    .option("--kspace <file>", "single-channel Cartesian k-space: .cfl, or any array file")
    .option("--mask <file>", "not zero where k-space was sampled (default: its zeros are the missing samples)")
    .option("--sinogram <file>", "line integrals or counts, a view in each row")
    .option("--angles <degrees>", "the views' angles: a file, or a range such as 0:15:165")
    .option("--axis <bin>", "the bin of the rotation axis, from 0 (default: found, where the views allow)", anyNumber)
    .option("--size <pixels>", "the image's side (default: the bins, merged to at most 256)", wholeNumber(1))
    .option("--source-distance <length>", "for a fan: from the source to the axis", positiveNumber)
    .option("--detector-distance <length>", "for a fan: from the source to the detector", positiveNumber)
    .option("--bin-width <length>", "the width of a bin on the detector (default: 1)", positiveNumber)
    .option("--pixel-width <length>", "the width of a pixel (default: the image spans the detector)", positiveNumber);
}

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
  const experiment = (name: string, summary: string, ...examples: string[]): Command => {
    const command = add(name, summary, ...examples).option("--config <file>", "a JSON or YAML config, here or bundled");
    return command.action(async () => {
      const { args } = command;
      const named = name === "compare" ? { runs: args } : { data: args.length > 1 ? args : args[0] };
      finish(
        await (await import("./commands.ts")).runCommand(command.name(), {
          ...flagsOf(command),
          ...(args.length > 0 ? named : {}),
        }),
      );
    });
  };

  trialFlags(
    experiment(
      "pt",
      "phase transition: the K/M that each M/N can recover",
      "pt --config gaussian.json",
      "pt --solvers ssamp-em,chainamp --set mOverN=0.1:0.2:0.9 --trials 200",
    ),
  );
  trialFlags(
    experiment(
      "nmse",
      "error against iteration, and iterations to -40 dB: the paper's Table III",
      "nmse",
      "nmse --set signal=bernoulli",
    ),
  );
  trialFlags(
    experiment(
      "runtime",
      "time per iteration, and to -40 dB: the paper's Table V and Figure 12",
      "runtime",
      "runtime --set 'n=[1600,6400]' --solvers ssamp-em,chainamp",
    ),
  );
  trialFlags(
    experiment("hist", "density of the estimated differences at a fixed iteration", "hist", "hist --set iteration=10"),
  );
  trialFlags(
    experiment(
      "se",
      "state evolution: predicted threshold and error per iteration",
      "se",
      "se --set mOverN=0.05:0.05:0.95 --trials 0",
    ),
  );
  const snp = experiment(
    "snp",
    "compress a copy-number track, then recover it",
    "snp",
    "snp --data tumour.csv --chrom 7 --solvers chainamp --set mOverN=0.25",
  );
  trackFlags(trialFlags(snp.option("--data <file>", "the track; - for standard input (default: a simulated one)")));
  const recover = experiment(
    "recover",
    "recover a signal or an image from your own measurements",
    "recover --matrix H.npy --measurements y.csv",
    "recover --matrix run.mat:A --measurements run.mat:b",
    "recover --kernel psf.csv --edge mirror --measurements scans.csv --column left right",
    "recover --kspace scan.cfl --mask mask.png",
    "recover --sinogram views.npy --angles 0:15:165",
    "recover --kernel shake.png --measurements blurred.png",
  )
    .option("--matrix <file>", "H: text, .npy, .npz, .mat, HDF5 or Matrix Market; FILE:VARIABLE names one of several")
    .option("--kernel <file>", "in place of --matrix, the taps of a convolution; FILE:COLUMN names one of a table")
    .option("--edge <rule>", "x beyond its ends, for --kernel: zero, open, mirror, nearest or wrap (default: learnt)")
    .option(
      "--origin <tap>",
      "the kernel's tap for no delay: from 0, or centre or causal (default: centre)",
      numberOrWord,
    )
    .option("--levels <count>", "2 if x takes only two values, as a bar code does", numberOrWord)
    .option("--measurements <file>", "y; each column is a signal")
    .option("--column <name...>", "the columns of y, by name or number")
    .option(
      "--sigma <file>",
      "the noise's standard deviation for each measurement, as FILE or FILE:COLUMN, or one number",
    )
    .option("--solver <name>", "a solver (default: chosen for the matrix)")
    .option("--transpose", "the file holds the transpose of H");
  textFlags(pluginFlag(runFlags(imageFlags(recover))));
  const segment = experiment(
    "segment",
    "denoise and segment an uncompressed track",
    "segment tumour.cnr",
    "segment *.cnr --gap 3Mb --cns --out cohort",
    "segment arrays.csv.gz --column GM05296 --chrom 10,11 --out calls",
  )
    .argument("[file...]", "the tracks; - for standard input")
    .option("--weight-column <name>", "the column of probe weights, or none (default: that named weight)")
    .option("--gap <distance>", "split where probes are further apart than this, such as 3Mb or 7d")
    .option("--cns", "also write each sample's segments in CNVkit's format")
    .option("--sensitivity <x>", "above 1 calls more breakpoints, below 1 fewer (default: 1)", positiveNumber);
  trackFlags(runFlags(segment));

  const reproduce = experiment(
    "reproduce",
    "every figure and table of the paper, beside the published numbers",
    "reproduce",
    "reproduce --scale standard --only figure-10,table-3",
  )
    .addOption(
      new Option("--scale <scale>", "how much of the paper's protocol to run (default: quick)").choices([
        "quick",
        "standard",
        "paper",
      ]),
    )
    .option("--only <parts...>", "some parts only, such as figure-6,table-3")
    .option("--data <file>", "the tracks for Figure 13 (default: a simulated one)");
  trackFlags(trialFlags(reproduce));
  runFlags(
    experiment(
      "compare",
      "lay saved runs of one command over each other",
      "compare before after",
      "compare results/local/nmse --against ssamp-em",
      "compare results/local/pt other/pt --figures pdf",
    )
      .argument("[dir...]", "the run folders; differences are taken from the first")
      .option("--against <label>", "take paired differences within each run, from this solver"),
  );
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
  const solvers = add("solvers", "list the solvers and matrices, with their options", "solvers --json");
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
