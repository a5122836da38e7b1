// What a job would cost.

import { sum } from "../../base/vector.ts";
import type { Settings } from "../../io/config/index.ts";
import { unitsOfShard } from "../cluster/shards.ts";
import type { PlacedJob } from "../folder/placement.ts";
import type { JobOptions, Part } from "../run.ts";
import { poolSize } from "./pool.ts";
import { countTasks, type Workload } from "./task.ts";

export interface Cost {
  trials: number;
  workers: number;
  megabytesPerWorker: number;
  seconds: number;
}

export type Forecast = { ok: true; command: string; out: string; seconds: number } & (
  | ({ config: Settings } & Cost)
  | { parts: ({ part: string } & Cost)[] }
);

export const workersFor = ({ serial, units, bytes }: Workload, jobs: number | undefined): number =>
  serial ? 1 : Math.min(poolSize(jobs, bytes), countTasks(units));

function costOf({ plan }: Part, { shard, jobs }: JobOptions): Cost {
  const workers = workersFor(plan, jobs);
  return {
    trials: countTasks(unitsOfShard(plan.units, shard)),
    workers,
    megabytesPerWorker: Math.ceil(plan.bytes / 1e6),
    seconds: Math.ceil(plan.seconds / (shard?.count ?? 1) / workers),
  };
}

export function forecast({ job, root }: PlacedJob, options: JobOptions): Forecast {
  const head = { ok: true, command: job.command, out: root.path } as const;
  if (!job.suite) return { ...head, config: job.config, ...costOf(job.parts[0], options) };
  const parts = job.parts.map((part) => ({ part: part.name, ...costOf(part, options) }));
  return { ...head, parts, seconds: sum(parts.map(({ seconds }) => seconds)) };
}
