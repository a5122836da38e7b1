import { fileKeysOf } from "../../io/config/index.ts";
import { canonical } from "../execute/task.ts";
import type { Manifest } from "./manifest.ts";

/** Keys that change no result. */
const INCIDENTAL = ["$schema", "command", "description", "expect", "only"];

type Run = Pick<Manifest, "command" | "config" | "input">;

type Labelled = { name?: string; label?: string };
type StoredCase = { solvers?: Record<string, unknown> };

const casesOf = ({ config }: Run): StoredCase[] => (Array.isArray(config.cases) ? config.cases : []);
const bareCases = (run: Run): string => canonical(casesOf(run).map(({ solvers: _own, ...rest }) => rest));

/** Each solver by what it computes, with its options in every case, and not by its label or its place. */
function solversOf(run: Run): string[] {
  return ([run.config.solvers ?? []].flat() as Labelled[]).map(({ label, ...spec }) =>
    canonical([spec, casesOf(run).map(({ solvers }) => solvers?.[String(label ?? spec.name)] ?? {})]),
  );
}

/**
 * How the run in `other` differs from `run`, if it does. With `growing`, it may have had fewer trials, a looser precision, or
 * fewer solvers, under other labels and in another order.
 */
export function difference(run: Run, other: Run, growing: boolean): string | undefined {
  if (run.command !== other.command) return `it is a run of ${other.command}`;
  if (run.input !== other.input) return "it was run on other data";
  const keys = [...new Set([...Object.keys(run.config), ...Object.keys(other.config)])].filter((key) => {
    if (INCIDENTAL.includes(key) || fileKeysOf(run.command).includes(key)) return false;
    if (key === "solvers" && growing && Array.isArray(run.config.solvers)) {
      const own = new Set(solversOf(run));
      return !solversOf(other).every((solver) => own.has(solver));
    }
    if (key === "cases" && growing) return bareCases(run) !== bareCases(other);
    if (key === "trials" && growing) return Number(other.config.trials) > Number(run.config.trials);
    if (key === "precision" && growing) return Number(other.config.precision ?? 0) < Number(run.config.precision ?? 0);
    return canonical(run.config[key]) !== canonical(other.config[key]);
  });
  return keys.length > 0 ? `its config differs in ${keys.join(", ")}` : undefined;
}
