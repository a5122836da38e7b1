// The cores and memory that this process may really use. In a container or a batch job, the system reports the host's.
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { join, relative } from "node:path";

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

/** This process's cgroup and all above it, for a controller of version 1, or "" for version 2. A limit on any binds. */
function cgroupFolders(root: string, controller: string): string[] {
  const fields = (file: string, separator: string): string[][] =>
    read(join(root, "proc/self", file))
      .split("\n")
      .map((line) => line.split(separator));
  const own = fields("cgroup", ":")
    .find(([, names]) => names?.split(",").includes(controller))
    ?.slice(2)
    .join(":");
  const mount = fields("mountinfo", " ").find((line) =>
    controller ? line.at(-3) === "cgroup" && line.at(-1)?.split(",").includes(controller) : line.at(-3) === "cgroup2",
  );
  if (own === undefined || !mount) return [];
  // A container may have only its own part of the tree mounted.
  const [, , , mounted, point] = mount;
  const below = relative(mounted, own);
  const steps = below === "" || below.startsWith("..") ? [] : below.split("/");
  return Array.from({ length: steps.length + 1 }, (_, depth) => join(root, point, ...steps.slice(0, depth)));
}

/** "max", -1 and a missing file all mean that there is no limit. */
const least = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** `root` is where /proc and /sys are found. */
export function machineLimits(root = "/"): Machine {
  const inGroups = (controller: string, limit: (value: (file: string) => string) => number): number[] =>
    cgroupFolders(root, controller).map((folder) => limit((file) => read(join(folder, file))));
  const quotas = [
    ...inGroups("", (value) => Number(value("cpu.max").split(" ")[0]) / Number(value("cpu.max").split(" ")[1])),
    ...inGroups("cpu", (value) => Number(value("cpu.cfs_quota_us")) / Number(value("cpu.cfs_period_us"))),
  ];
  const memories = [
    ...inGroups("", (value) => least([Number(value("memory.max")), Number(value("memory.high"))])),
    // Slurm may hold a job to its request by polling, with no cgroup.
    Number(process.env.SLURM_MEM_PER_NODE) * 2 ** 20,
    ...inGroups("memory", (value) => Number(value("memory.limit_in_bytes"))),
  ];
  return {
    cores: Math.ceil(least([availableParallelism(), ...quotas])),
    memory: least([totalmem(), ...memories]),
    addressSpace: least([Number(/^Max address space +(\d+)/m.exec(read(join(root, "proc/self/limits")))?.[1])]),
  };
}
