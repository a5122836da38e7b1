// How a command appears on the command line, and the flags that commands share. It loads nothing heavy, so that --help is quick.

import { type Command as Commander, InvalidArgumentError, Option } from "commander";
import { FORMATS } from "../report/formats.ts";

export type Parser = Commander;

export interface CommandLine {
  /** Its place in the list of --help. */
  position: number;
  summary: string;
  examples: string[];
  addFlags(parser: Parser): void;
  /** Returns the config keys that its positional arguments set. */
  keysOfArguments?(words: string[]): Record<string, unknown>;
  /** The config key of each flag that does not set the key of its own name. */
  flagKeys?: Record<string, string>;
  /** For a command that has nothing to run without one of these keys: what to say if it has none. */
  needs?: { keys: string[]; usage: string };
}

/** Returns the flag that sets a config key, such as --bin-width for binWidth. */
export const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(
      `Expected a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : " up"}.`,
    );
  };
}

export function positiveNumber(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Expected a positive number.");
}

export function anyNumber(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Expected a number.");
}

export const numberOrWord = (text: string): number | string => (/^\d+$/.test(text) ? Number(text) : text);

function formats(text: string): string[] {
  const names = text
    .toLowerCase()
    .split(",")
    .map((name) => name.trim());
  if (names.every((name) => (FORMATS as readonly string[]).includes(name))) return [...new Set(names)];
  throw new InvalidArgumentError(`Expected some of ${FORMATS.join(",")}.`);
}

export const figureFlag = (parser: Parser): Parser =>
  parser
    .option("--figures <a,b>", "the formats of figures: svg, png, pdf, or vl for Vega-Lite (default: svg,png)", formats)
    .option("--style <name>", "set figures for print: column (88 mm), page (180 mm), or a file");

export const pluginFlag = (parser: Parser): Parser =>
  parser.option(
    "--plugin <file>",
    "a solver in Python or Octave, or a module of solvers and matrices; may be repeated",
    collect,
  );

export function printingFlags(parser: Parser): Parser {
  return parser.option("--json", "print one JSON document").option("--quiet", "print no progress or notes");
}

export function folderFlags(parser: Parser): Parser {
  parser
    .option("--out <dir>", "the run folder (default: results/local/<name>)")
    .option("--overwrite", "discard what the run folder holds")
    .option("--no-plots", "write tables only")
    .option("--dry-run", "check everything and estimate the time, but run nothing");
  return printingFlags(figureFlag(parser));
}

export function runFlags(parser: Parser): Parser {
  parser
    .option("--set <key=value>", "override a config key; may be repeated", collect)
    .option("--jobs <n>", "worker threads (default: all cores)", wholeNumber(1, 1024));
  return folderFlags(parser);
}

export function trialFlags(parser: Parser, { plugins = true } = {}): Parser {
  return runFlags(plugins ? pluginFlag(parser) : parser)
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

export function tableFlags(parser: Parser): Parser {
  return parser
    .option("--sheet <name>", "the sheet of a workbook, by name or number (default: the only one with data)")
    .option("--date-order <order>", "dmy or mdy, for dates such as 01/02/2024 (default: detected)")
    .option("--delimiter <name>", "tab, comma, semicolon, pipe or space (default: detected)")
    .option("--decimal <mark>", "point or comma (default: detected)")
    .option("--encoding <name>", "the code page of text that is not Unicode");
}

export function trackFlags(parser: Parser): Parser {
  parser
    .option("--column <name...>", "the signal columns, by name or number")
    .option("--chrom <c>", "keep only these chromosomes, such as 7 or 7,X")
    .option("--chrom-column <name>", "the column of chromosomes")
    .option("--pos-column <name>", "the column of positions")
    .option("--sample-column <name>", "the column of sample names, when samples are stacked")
    .option("--positions <file>", "a table that places each named probe")
    .option("--transpose", "each signal runs along a row (default: detected)")
    .option("--no-transpose", "each signal runs down a column")
    .option("--as-probes", "take the rows as probes in order, whatever they look like");
  return tableFlags(parser);
}
