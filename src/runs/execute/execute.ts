// Executes a run here: its tasks, tables and figures, or those of each child and then their summary.

import { InputError } from "../../base/errors.ts";
import { type ReadTable, type Row, type Sheet, stemOf, tableBytes } from "../../io/tables.ts";
import { typesetFiles } from "../../report/typeset.ts";
import type { Shard } from "../cluster/shards.ts";
import type { Children } from "../command.ts";
import { type Expectation, type ExpectationResult, evaluate } from "../config/expectations.ts";
import { PAGE } from "../folder/drawn-files.ts";
import { type Results, RunFolder } from "../folder/folder.ts";
import type { Placement } from "../folder/placement.ts";
import type { RunFiles } from "../folder/run-files.ts";
import { SavedRun } from "../folder/saved-run.ts";
import type { Output } from "../plan.ts";
import { type Run, type RunOptions, workingRuns } from "../run.ts";
import { runTasks } from "./tasks.ts";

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

/** Returns what makes the contents of each of a run's tables. */
function contentsOf({ tables }: Placement, output: Output): Results["tables"] {
  const texts = Object.entries(output.tables).map(([file, rows]) => [file, () => tableBytes(tables[file], rows)]);
  return { ...Object.fromEntries(texts), ...output.binaries };
}

/** Removes the figures that show other tables. A run that has only grown, and draws no plots, leaves them. */
function settleFigures(files: RunFiles, hasGrown: boolean, { plots, onNote }: RunOptions): void {
  const { outdated, folder } = files;
  if (outdated.length === 0) return;
  if (plots === false && hasGrown) {
    onNote?.(`warning: the figures in ${folder} are older than its tables; amp-fd report redraws them`);
    return;
  }
  files.remove(outdated);
  if (plots === false && outdated.includes(PAGE))
    onNote?.(`removed the figures in ${folder}, which showed other results; amp-fd report redraws them`);
}

function executePlan(placement: Placement, options: RunOptions): Promise<Output | undefined> {
  const { run, path } = placement;
  return inFolder(placement, options, async (folder) => {
    const { results, record, faults, isRenewed } = await runTasks(placement, folder, options);
    if (faults.length > 0 && (options.shard || results.length === 0)) throw new InputError(faults.join("\n"));
    if (faults.length > 0 && folder.finished && !options.overwrite)
      throw new InputError(
        [...faults, `${path} keeps its earlier results, and the other trials will not be run again`].join("\n"),
      );
    if (options.shard) {
      await folder.finishShard(record);
      return undefined;
    }
    const output = run.plan.tabulate(results, run.notes.add);
    const notes = run.notes.all.concat(
      output.failure ?? [],
      faults.map((fault) => `warning: left out: ${fault}`),
    );
    const tables = contentsOf(placement, output);
    await folder.finish({ tables, record: { ...record, notes }, isRenewed }, async (files, hasGrown) => {
      const write = (name: string, contents: string | Buffer): void => {
        if (options.style !== undefined || options.overwrite || !files.isReported(name)) files.write(name, contents);
      };
      if (options.plots !== false) {
        const { drawRun } = await import("../folder/draw.ts");
        await drawRun(run.definition, new SavedRun(path, options.style), write, options.figures, options.onNote);
      } else if (run.definition.isTypeset)
        for (const [file, text] of typesetFiles(sheetsOf(run, output)[0])) write(file, text);
      settleFigures(files, hasGrown, options);
    });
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
  options: RunOptions,
): Promise<{ outputs: (Output | undefined)[]; whole?: Output }> {
  return inFolder(placement, options, async (folder) => {
    const outputs: (Output | undefined)[] = [];
    for (const child of placement.children) {
      child.run.notes.tell(`running ${child.run.name}`);
      outputs.push(await executePlan(child, options));
    }
    if (options.shard) {
      await folder.finishShard();
      return { outputs };
    }
    const saved = new Map(placement.children.map(({ run, path }) => [run.name, new SavedRun(path)]));
    const whole = children.summarise(placement.path, saved);
    await folder.finish({ tables: contentsOf(placement, whole) }, async (files, hasGrown) => {
      if (options.plots !== false) files.write(PAGE, whole.page(files.manifest));
      settleFigures(files, hasGrown, options);
    });
    return { outputs, whole };
  });
}

export async function execute(
  placement: Placement,
  options: RunOptions,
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
