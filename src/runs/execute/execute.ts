// Runs a job here: each part's tasks, tables and figures, and then the summary of a suite.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { type Row, type Sheet, stemOf, writeAtomically, writeTable } from "../../io/tables.ts";
import { TYPESET_FILES, typesetFiles } from "../../report/typeset.ts";
import type { Shard } from "../cluster/shards.ts";
import type { Outcome } from "../command.ts";
import { type Expectation, type ExpectationResult, evaluate } from "../config/expectations.ts";
import { RunFolder } from "../folder/folder.ts";
import type { Manifest } from "../folder/manifest.ts";
import type { Placed, PlacedJob, PlacedPart } from "../folder/placement.ts";
import { SavedRun } from "../folder/saved-run.ts";
import type { JobOptions, Part, Suite } from "../run.ts";
import { canonical } from "./task.ts";
import { runTasks, type TaskOptions } from "./tasks.ts";

/** What --json prints, and what the library's `run` returns. */
export interface RunResult<Tables = Record<string, Row[]>> {
  /** Whether there are no failures. */
  ok: boolean;
  command: string;
  out?: string;
  shard?: Shard;
  /** The short tables, by the stem of their file. A shard has none. */
  tables: Tables;
  expectations: ExpectationResult[];
  notes: string[];
  /** Missed expectations, and why a result cannot be trusted. */
  failures: string[];
}

export interface Executed {
  document: RunResult;
  /** A shard has none. */
  outcome?: Outcome;
  /** The tables for standard output. */
  sheets: Sheet[];
}

async function inFolder<T>(
  placed: Placed,
  { onNote }: JobOptions,
  work: (folder: RunFolder) => Promise<T>,
): Promise<T> {
  // Reading the input may have taken a while, and an interrupt from that time is heard only now.
  await new Promise(setImmediate);
  const folder = new RunFolder(placed, onNote);
  try {
    return await work(folder);
  } finally {
    folder.release();
  }
}

/** The text of the short tables, and the length of the others. */
function stateOf({ path, tables }: Placed): string {
  const states = Object.entries(tables).map(([file, { bulky }]) => {
    const size = statSync(join(path, file), { throwIfNoEntry: false })?.size;
    return size && !bulky ? readFileSync(join(path, file), "utf8") : size;
  });
  return canonical(states);
}

/** With no plots, those of an earlier attempt stay while they show the present tables, or an earlier stage of them. */
function keptFigures(folder: RunFolder, { tables, manifest }: Placed, changed: boolean, tell?: Note): string[] {
  const drawn = folder.files.filter((name) => !(name in tables || TYPESET_FILES.includes(name)));
  if (drawn.length === 0 || !changed) return drawn;
  const { continued } = folder;
  const grown = ["trials", "precision", "only"].some(
    (key) => canonical(continued?.config[key]) !== canonical(manifest.config[key]),
  );
  const basis = (run?: Manifest): string => canonical([run?.plugins, run?.digests, run?.config.solvers]);
  if (grown && basis(continued) === basis(manifest)) {
    tell?.(`warning: the figures in ${folder.path} are older than its tables; amp-fd report redraws them`);
    return drawn;
  }
  tell?.(`removed the figures in ${folder.path}, which showed other results; amp-fd report redraws them`);
  return [];
}

function writeTables({ tables: specs }: Placed, { tables }: Outcome, folder: string): void {
  for (const [file, rows] of Object.entries(tables)) {
    const [first] = rows;
    const { columns = Object.keys(first), optional = [], later = [] } = specs[file];
    const present = optional.filter((column) => first && column in first);
    writeTable(join(folder, file), [...columns, ...present, ...later], rows);
  }
}

function executePart(placed: PlacedPart, options: TaskOptions): Promise<Outcome | undefined> {
  const { part, path } = placed;
  return inFolder(placed, options, async (folder) => {
    const { results, madeBy, faults } = await runTasks(placed, options);
    if (faults.length > 0 && (options.shard || results.length === 0)) throw new InputError(faults.join("\n"));
    if (options.shard) {
      folder.update({ complete: true, madeBy });
      return undefined;
    }
    const outcome = part.plan.tabulate(results, part.notes.add);
    const typeset = outcome.tables["table.csv"] ? typesetFiles(sheetsOf(part, outcome)[0]) : [];
    const tables = Object.keys({ ...outcome.tables, ...outcome.binaries, ...Object.fromEntries(typeset) });
    const notes = part.notes.all.concat(
      outcome.failure ?? [],
      faults.map((fault) => `warning: left out: ${fault}`),
    );
    const before = stateOf(placed);
    folder.claim(tables);
    writeTables(placed, outcome, path);
    for (const [file, text] of typeset) writeAtomically(join(path, file), [text]);
    for (const [file, bytesOf] of Object.entries(outcome.binaries ?? {}))
      writeAtomically(join(path, file), [await bytesOf()]);
    const kept = keptFigures(folder, placed, options.plots === false && stateOf(placed) !== before, options.onNote);
    folder.update({ complete: true, madeBy, notes, files: [...tables, ...kept] });
    if (options.plots !== false) {
      const { drawRun } = await import("../folder/draw.ts");
      const drawn = await drawRun(
        new SavedRun(path, options.style),
        (name) => folder.claim([name]),
        options.figures,
        options.onNote,
      );
      folder.update({ files: [...new Set([...tables, ...drawn])] });
    }
    if (faults.length > 0)
      throw new InputError([...faults, `the other results are in ${path}, and will not be run again`].join("\n"));
    return outcome;
  });
}

/** The outcome of each part, and of the whole. */
function executeSuite(
  suite: Suite,
  { root, parts }: PlacedJob,
  options: TaskOptions,
): Promise<[(Outcome | undefined)[], Outcome?]> {
  return inFolder(root, options, async (folder) => {
    const outcomes: (Outcome | undefined)[] = [];
    for (const placed of parts) {
      placed.part.notes.tell(`running ${placed.part.name}`);
      outcomes.push(await executePart(placed, options));
    }
    folder.update({ complete: true });
    if (options.shard) return [outcomes];
    const saved = new Map(parts.map(({ part, path }) => [part.name, new SavedRun(path)]));
    const before = stateOf(root);
    folder.claim(root.outputs);
    const whole = suite.summarise(root.path, saved, options.plots !== false);
    const kept = options.plots === false ? keptFigures(folder, root, stateOf(root) !== before, options.onNote) : [];
    folder.update({ files: [...whole.files, ...kept] });
    return [outcomes, whole];
  });
}

function sheetsOf({ experiment, config }: Part, { summary, caption = [], tables }: Outcome): Sheet[] {
  if (summary) return summary.length > 0 ? [{ caption, rows: summary }] : [];
  return experiment.sheets?.((file) => [...(tables[file] ?? [])], config) ?? [];
}

export async function execute(placed: PlacedJob, options: TaskOptions): Promise<Executed> {
  const { job, root, parts } = placed;
  const [outcomes, outcome] = job.suite
    ? await executeSuite(job.suite, placed, options)
    : await executePart(parts[0], options).then((only) => [[only], only] as const);

  const expectations: ExpectationResult[] = [];
  const failures: string[] = [];
  const notes: string[] = [];
  job.parts.forEach((part, k) => {
    const named = (message: string): string => (job.suite ? `${part.name}: ${message}` : message);
    const own = outcomes[k];
    const wanted = (part.config.expect ?? []) as Expectation[];
    const checks = own ? wanted.map((one) => evaluate(one, own.tables)) : [];
    const missed = checks.filter(({ met }) => !met).map(({ message }) => `expectation missed: ${message}`);
    expectations.push(...checks);
    failures.push(...[own?.failure ?? [], missed].flat().map(named));
    notes.push(...part.notes.all.map(named));
  });
  const short = Object.entries(outcome?.tables ?? {}).filter(([file]) => !root.tables[file].bulky);
  const document = {
    ok: failures.length === 0,
    command: job.command,
    out: root.path,
    ...(options.shard ? { shard: options.shard } : {}),
    tables: Object.fromEntries(short.map(([file, rows]) => [stemOf(file), [...rows]])),
    expectations,
    notes,
    failures,
  };
  return { document, outcome, sheets: outcome ? sheetsOf(job.parts[0], outcome) : [] };
}
