// Executes a run here: its tasks, tables and figures, or those of each child and then their summary.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { writeAtomically } from "../../io/bytes.ts";
import { type ReadTable, type Row, type Sheet, stemOf, writeTable } from "../../io/tables.ts";
import { TYPESET_FILES, typesetFiles } from "../../report/typeset.ts";
import type { Shard } from "../cluster/shards.ts";
import type { Children } from "../command.ts";
import { type Expectation, type ExpectationResult, evaluate } from "../config/expectations.ts";
import { type Placement, RunFolder } from "../folder/folder.ts";
import type { Manifest } from "../folder/manifest.ts";
import { SavedRun } from "../folder/saved-run.ts";
import type { Output } from "../plan.ts";
import { type Run, type RunOptions, workingRuns } from "../run.ts";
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

async function inFolder<T>(
  placement: Placement,
  { onNote }: RunOptions,
  work: (folder: RunFolder) => Promise<T>,
): Promise<T> {
  // Reading the input may have taken a while, and an interrupt from that time is heard only now.
  await new Promise(setImmediate);
  const folder = new RunFolder(placement, onNote);
  try {
    return await work(folder);
  } finally {
    folder.release();
  }
}

/** The text of the short tables, and the length of the others. */
function stateOf({ path, tables }: Placement): string {
  const states = Object.entries(tables).map(([file, { bulky }]) => {
    const size = statSync(join(path, file), { throwIfNoEntry: false })?.size;
    return size && !bulky ? readFileSync(join(path, file), "utf8") : size;
  });
  return canonical(states);
}

/**
 * Returns the figures of an earlier attempt that a run with no plots keeps: those that show the present tables, or an earlier
 * stage of them.
 */
function keptFigures(folder: RunFolder, { tables, manifest }: Placement, changed: boolean, tell?: Note): string[] {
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

function executePlan(placement: Placement, options: TaskOptions): Promise<Output | undefined> {
  const { run, path } = placement;
  return inFolder(placement, options, async (folder) => {
    const { results, madeBy, faults } = await runTasks(placement, options);
    if (faults.length > 0 && (options.shard || results.length === 0)) throw new InputError(faults.join("\n"));
    if (options.shard) {
      folder.update({ complete: true, madeBy });
      return undefined;
    }
    const output = run.plan.tabulate(results, run.notes.add);
    const typeset = output.tables["table.csv"] ? typesetFiles(sheetsOf(run, output)[0]) : [];
    const tables = Object.keys({ ...output.tables, ...output.binaries, ...Object.fromEntries(typeset) });
    const notes = run.notes.all.concat(
      output.failure ?? [],
      faults.map((fault) => `warning: left out: ${fault}`),
    );
    const before = stateOf(placement);
    folder.claim(tables);
    for (const [file, rows] of Object.entries(output.tables)) writeTable(path, placement.tables[file], rows);
    for (const [file, text] of typeset) writeAtomically(join(path, file), text);
    for (const [file, bytesOf] of Object.entries(output.binaries ?? {}))
      writeAtomically(join(path, file), Buffer.from(await bytesOf()));
    const kept = keptFigures(
      folder,
      placement,
      options.plots === false && stateOf(placement) !== before,
      options.onNote,
    );
    folder.update({ complete: true, madeBy, notes, files: [...tables, ...kept] });
    if (options.plots !== false) {
      const { drawRun } = await import("../folder/draw.ts");
      const drawn = await drawRun(
        run.definition,
        new SavedRun(path, options.style),
        (name) => folder.claim([name]),
        options.figures,
        options.onNote,
      );
      folder.update({ files: [...new Set([...tables, ...drawn])] });
    }
    if (faults.length > 0)
      throw new InputError([...faults, `the other results are in ${path}, and will not be run again`].join("\n"));
    return output;
  });
}

function sheetsOf({ definition, config }: Run, { summary, caption = [], tables }: Output): Sheet[] {
  if (summary) return summary.length > 0 ? [{ caption, rows: summary }] : [];
  const read = (({ file }) => [...(tables[file] ?? [])]) as ReadTable;
  return definition.sheets?.(read, config) ?? [];
}

/** Runs the children in turn, and then sums them up. Returns the output of each, and that of the whole. */
function executeParent(
  children: Children,
  placement: Placement,
  options: TaskOptions,
): Promise<{ outputs: (Output | undefined)[]; whole?: Output }> {
  return inFolder(placement, options, async (folder) => {
    const outputs: (Output | undefined)[] = [];
    for (const child of placement.children) {
      child.run.notes.tell(`running ${child.run.name}`);
      outputs.push(await executePlan(child, options));
    }
    folder.update({ complete: true });
    if (options.shard) return { outputs };
    const saved = new Map(placement.children.map(({ run, path }) => [run.name, new SavedRun(path)]));
    const before = stateOf(placement);
    folder.claim(placement.outputs);
    const whole = children.summarise(placement.path, saved, options.plots !== false);
    const kept =
      options.plots === false ? keptFigures(folder, placement, stateOf(placement) !== before, options.onNote) : [];
    folder.update({ files: [...whole.files, ...kept] });
    return { outputs, whole };
  });
}

export async function execute(
  placement: Placement,
  options: TaskOptions,
): Promise<{ document: RunResult; sheets: Sheet[] }> {
  const { run, path, tables } = placement;
  const { children } = run.definition;
  const { outputs, whole } = children
    ? await executeParent(children, placement, options)
    : await executePlan(placement, options).then((only) => ({ outputs: [only], whole: only }));

  const expectations: ExpectationResult[] = [];
  const failures: string[] = [];
  const notes: string[] = [];
  for (const [k, working] of workingRuns(run).entries()) {
    const named = (message: string): string => (children ? `${working.name}: ${message}` : message);
    const output = outputs[k];
    const wanted = (working.config.expect ?? []) as Expectation[];
    const checks = output ? wanted.map((one) => evaluate(one, output.tables)) : [];
    const missed = checks.filter(({ met }) => !met).map(({ message }) => `expectation missed: ${message}`);
    expectations.push(...checks);
    failures.push(...[output?.failure ?? [], missed].flat().map(named));
    notes.push(...working.notes.all.map(named));
  }
  const short = Object.entries(whole?.tables ?? {}).filter(([file]) => !tables[file].bulky);
  const document = {
    ok: failures.length === 0,
    command: run.command,
    out: path,
    ...(options.shard ? { shard: options.shard } : {}),
    tables: Object.fromEntries(short.map(([file, rows]) => [stemOf(file), [...rows]])),
    expectations,
    notes,
    failures,
  };
  return { document, sheets: whole ? sheetsOf(run, whole) : [] };
}
