// How each run differs from the first: in its numbers, and in its config.

import { basename } from "node:path";
import { type Estimate, meanInterval, welchInterval } from "../../base/statistics.ts";
import { energy, sum } from "../../base/vector.ts";
import type { Row } from "../../io/tables.ts";
import { canonical } from "../../runs/execute/task.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import type { Point } from "../../simulation/comparison.ts";

/** A run, with the shortest name that tells its folder from the others. */
export type ComparedRun = SavedRun & { name: string };

/** The point of the first run that is at the same place, by the same solver if there is one, or else by its first. */
export function counterpart(point: Point, reference: Point[]): Point | undefined {
  const agrees = (other: Point, except?: string): boolean =>
    other.measure === point.measure &&
    Object.entries(point.place).every(([column, cell]) => column === except || (other.place[column] ?? cell) === cell);
  const solver = reference.some((other) => other.solver === point.solver) ? point.solver : reference[0]?.solver;
  const own = reference.filter((other) => other.solver === solver);
  // Runs on one matrix each are compared across their matrices.
  const exact = own.filter((other) => agrees(other));
  const found = exact.length > 0 ? exact : own.filter((other) => agrees(other, "matrix"));
  return found.length === 1 ? found[0] : undefined;
}

/** The point of the solver `label` that is at the same place in the same run. */
export function rival(point: Point, own: Point[], label: string): Point | undefined {
  if (point.solver === label) return undefined;
  return own.find(
    (other) =>
      other.solver === label && other.measure === point.measure && canonical(other.place) === canonical(point.place),
  );
}

/** Agresti and Min's interval for paired outcomes, which adds half a pair of each kind. Each difference is 1, 0 or -1. */
function pairedShares(differences: number[]): Estimate {
  const count = differences.length + 2;
  const net = sum(differences);
  const discordant = energy(differences) + 1;
  const margin = (1.96 * Math.sqrt(discordant - net ** 2 / count)) / count;
  return {
    value: net / differences.length,
    low: Math.max(net / count - margin, -1),
    high: Math.min(net / count + margin, 1),
  };
}

/** Trials on the same instances are compared in pairs, which cancels the luck of the draw. */
export function differenceOf(point: Point, base: Point): Estimate & { method: string } {
  if (!point.samples || !base.samples) {
    const value = point.value - base.value;
    const low = value - Math.hypot(point.value - point.low, base.high - base.value);
    const high = value + Math.hypot(point.high - point.value, base.value - base.low);
    return { value, low, high, method: Number.isNaN(low) ? "" : "independent" };
  }
  const theirs = base.samples;
  const pairs = [...point.samples].flatMap(([key, value]) =>
    theirs.has(key) ? [value - (theirs.get(key) as number)] : [],
  );
  if (pairs.length >= 2 && pairs.length >= Math.min(point.samples.size, theirs.size) / 2)
    return { ...(point.measure === "success" ? pairedShares : meanInterval)(pairs), method: `${pairs.length} pairs` };
  return { ...welchInterval([...point.samples.values()], [...theirs.values()]), method: "independent" };
}

/** What says nothing of the experiment. */
const UNTOLD = ["command", "description", "expect"];

/** Lists each setting under its path, with solvers under their labels. */
function flattened(value: unknown, path: string): [string, string][] {
  if (path === "solvers" && Array.isArray(value)) {
    const entries = (value as { name: string; label?: string }[]).map(({ label, ...entry }) => ({
      label: label ?? entry.name,
      entry,
    }));
    const options = entries.flatMap(({ label, entry: { name, ...rest } }) =>
      flattened(name === label ? rest : { name, ...rest }, `${path}.${label}`),
    );
    return [[path, entries.map(({ label }) => label).join(", ")], ...options];
  }
  if (Array.isArray(value) && value.length === 1 && typeof value[0] === "object") return flattened(value[0], path);
  if (typeof value !== "object" || value === null || Array.isArray(value))
    return [[path, typeof value === "string" ? value : canonical(value)]];
  return Object.entries(value).flatMap(([key, inner]) =>
    path === "" && UNTOLD.includes(key) ? [] : flattened(inner, path ? `${path}.${key}` : key),
  );
}

/** A row for each run and each setting in which some run differs, the code that ran included. */
export function configDifferences(runs: ComparedRun[]): Row[] {
  const settings = runs.map(
    ({ manifest: { command, config, version, plugins = [], hardware, digests = {} } }) =>
      new Map([
        ...flattened(config, ""),
        ["amp-fd", version],
        [
          "contents of files",
          Object.entries(digests)
            .map(([path, digest]) => `${basename(path)} (${digest.slice(0, 8)})`)
            .join(", "),
        ],
        ["plug-ins", plugins.map(({ names, digest }) => `${names.join(" ")} (${digest.slice(0, 8)})`).join(", ")],
        ["hardware", command === "runtime" ? `${hardware.cpu}, Node ${hardware.node}` : ""],
      ]),
  );
  return [...new Set(settings.flatMap((own) => [...own.keys()]))]
    .filter((key) => settings.some((own) => own.get(key) !== settings[0].get(key)))
    .flatMap((key) => runs.map(({ name }, k) => ({ key, run: name, setting: settings[k].get(key) || "not set" })));
}
