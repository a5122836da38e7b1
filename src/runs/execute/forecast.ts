// What a run would cost.

import { sum } from "../../base/vector.ts";
import type { Settings } from "../../io/config/index.ts";
import { unitsOfShard } from "../cluster/shards.ts";
import type { Placement } from "../folder/placement.ts";
import type { Plan } from "../plan.ts";
import type { Run, RunOptions } from "../run.ts";
import { poolSize } from "./pool.ts";
import { countTasks } from "./task.ts";

export interface Needs {
  trials: number;
  workers: number;
  megabytesPerWorker: number;
  seconds: number;
}

export type Forecast = { ok: true; command: string; out: string; seconds: number } & (
  | ({ config: Settings } & Needs)
  | { parts: ({ part: string } & Needs)[] }
);

export const workersFor = ({ serial, units, bytes }: Plan, jobs: number | undefined): number =>
  serial ? 1 : Math.min(poolSize(jobs, bytes), countTasks(units));

function needsOf({ plan }: Run, { shard, jobs }: RunOptions): Needs {
  const workers = workersFor(plan, jobs);
  return {
    trials: countTasks(unitsOfShard(plan.units, shard)),
    workers,
    megabytesPerWorker: Math.ceil(plan.bytes / 1e6),
    seconds: Math.ceil(plan.seconds / (shard?.count ?? 1) / workers),
  };
}

export function forecast({ run, path }: Placement, options: RunOptions): Forecast {
  const head = { ok: true, command: run.command, out: path } as const;
  if (run.children.length === 0) return { ...head, config: run.config, ...needsOf(run, options) };
  const parts = run.children.map((child) => ({ part: child.name, ...needsOf(child, options) }));
  return { ...head, parts, seconds: sum(parts.map(({ seconds }) => seconds)) };
}
