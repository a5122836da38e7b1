// Carries a job through its folder: trials to the journal, then tables.
import { join } from "node:path";
import { InputError } from "../errors.ts";
import type { Outcome } from "../experiments/common/experiment.ts";
import type { Note } from "../io/bytes.ts";
import { writeTable } from "../io/tables.ts";
import { sum } from "../numerics/vector.ts";
import { runUnits, type Workers } from "../runner/execute.ts";
import type { RunFolder } from "../runner/folder.ts";
import { Journal, readJournal } from "../runner/journal.ts";
import type { Manifest } from "../runner/manifest.ts";
import { Pool, poolSize } from "../runner/pool.ts";
import type { Job } from "./resolve.ts";
import { unitsOfShard } from "./shards.ts";

export interface Progress {
  tick(reused: boolean): void;
  stop(): void;
}

export interface Conduct {
  jobs?: number;
  /** Shard folders whose journals hold every result. Nothing is then computed. */
  mergeFrom?: string[];
  /** For what concerns this attempt, and not the results. */
  tell: Note;
  startProgress(tasks: number): Progress;
}

const NO_WORKERS: Workers = {
  size: 1,
  run: () =>
    Promise.reject(
      new InputError("the shards' journals lack some trials; run each shard's command again, with this version"),
    ),
};

/** Runs the job's trials, or its shard's share of them. */
export async function runTrials(
  { plan }: Job,
  { shard, numerics }: Manifest,
  folder: RunFolder,
  conduct: Conduct,
): Promise<unknown[]> {
  if (plan.units.length === 0) return [];
  const { jobs, mergeFrom, tell } = conduct;
  const units = shard ? unitsOfShard(plan.units, shard) : plan.units;
  const pool = new Pool(plan.serial ? 1 : poolSize(jobs, plan.bytes));
  if (!plan.serial && pool.size < poolSize(jobs, 0))
    tell(`using ${pool.size} workers, since each needs ${Math.round(plan.bytes / 1e6)} MB`);
  const journal = new Journal(folder.path, numerics);
  const progress = conduct.startProgress(sum(units.map(({ tasks }) => tasks)));
  try {
    for (const source of mergeFrom ?? []) {
      for (const [key, result] of readJournal(source, numerics).results)
        if (!journal.results.has(key)) journal.record(key, result);
    }
    return await runUnits(units, journal, mergeFrom ? NO_WORKERS : pool, progress.tick);
  } finally {
    progress.stop();
    journal.close();
    await pool.close();
  }
}

export function writeTables({ experiment }: Job, { tables }: Outcome, folder: string): void {
  for (const [file, rows] of Object.entries(tables)) {
    const [first] = rows;
    writeTable(join(folder, file), experiment.tables[file].columns ?? Object.keys(first), rows);
  }
}
