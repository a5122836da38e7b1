// The cores and memory that this process may really use. In a container or a batch job, the system reports the host's.
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";

export interface Machine {
  cores: number;
  memory: number;
  /** In bytes, as `ulimit -v` sets it. */
  addressSpace: number;
}

function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Returns the least of these limits. Zero, a negative number and NaN each mean that there is none. */
const least = (...limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** `root` is where /proc and /sys are found. */
export function machineLimits(root = "/"): Machine {
  const { SLURM_MEM_PER_NODE, SLURM_MEM_PER_CPU, SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE } = process.env;
  const slurmCpus = Number(SLURM_CPUS_PER_TASK ?? SLURM_CPUS_ON_NODE ?? 1);
  // Slurm limits a cgroup above the process's own, or else polls it, so Node does not see that limit.
  const slurmMegabytes = least(Number(SLURM_MEM_PER_NODE), Number(SLURM_MEM_PER_CPU) * slurmCpus);
  // Node 20 counts a container's cores without its quota.
  const cgroup = (file: string): string => read(join(root, "sys/fs/cgroup", file));
  const [quota, period] = (cgroup("cpu.max") || `${cgroup("cpu/cpu.cfs_quota_us")} ${cgroup("cpu/cpu.cfs_period_us")}`)
    .split(" ")
    .map(Number);
  return {
    cores: Math.ceil(least(availableParallelism(), quota / period)),
    memory: least(totalmem(), process.constrainedMemory(), slurmMegabytes * 2 ** 20),
    addressSpace: least(Number(/^Max address space +(\d+)/m.exec(read(join(root, "proc/self/limits")))?.[1])),
  };
}
