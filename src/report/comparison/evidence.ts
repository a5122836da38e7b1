// Three-valued logic on measured quantities: a statement holds, or does not, only if its 95 % interval says so.
import { significant } from "../../io/tables.ts";
import { energy, mean } from "../../numerics/vector.ts";

export type Verdict = "holds" | "does not hold" | "undecided";

/** A value with its standard error. NaN stands for one that was not measured. */
export interface Measured {
  name: string;
  value: number;
  error: number;
}

export interface Finding {
  verdict: Verdict;
  evidence: string;
}

export function between({ name, value, error }: Measured, low: number, high: number): Finding {
  if (Number.isNaN(value)) return { verdict: "undecided", evidence: `${name}: not measured` };
  // One trial has no standard error, and decides nothing.
  const reach = Number.isFinite(value) ? 1.96 * (Number.isNaN(error) ? Infinity : error) : 0;
  const verdict =
    value - reach >= low && value + reach <= high
      ? "holds"
      : value + reach < low || value - reach > high
        ? "does not hold"
        : "undecided";
  const spread = reach > 0 && reach < Infinity ? ` \u00b1 ${significant(reach, 2)}` : "";
  return { verdict, evidence: `${name} = ${Number.isFinite(value) ? significant(value, 3) : "inf"}${spread}` };
}

export const above = (measured: Measured, low: number): Finding => between(measured, low, Infinity);
export const below = (measured: Measured, high: number): Finding => between(measured, -Infinity, high);
export const near = (measured: Measured, margin: number): Finding => between(measured, -margin, margin);

/** All must hold. The evidence shown is that of the ones that settle the verdict. */
export function all(findings: Finding[]): Finding {
  const verdict =
    (["does not hold", "undecided"] as const).find((level) => findings.some((one) => one.verdict === level)) ??
    (findings.length > 0 ? "holds" : "undecided");
  const telling = findings.filter((one) => one.verdict === verdict).map((one) => one.evidence);
  return {
    verdict,
    evidence: `${telling.slice(0, 4).join("; ")}${telling.length > 4 ? `; and ${telling.length - 4} more` : ""}`,
  };
}

export function minus(a: Measured, b: Measured, name = `${a.name} - ${b.name}`): Measured {
  return { name, value: a.value - b.value, error: Math.hypot(a.error, b.error) };
}

export function over(a: Measured, b: Measured, name = `${a.name} / ${b.name}`): Measured {
  const value = a.value / b.value;
  return { name, value, error: value === 0 ? 0 : value * Math.hypot(a.error / a.value, b.error / b.value) };
}

export function average(name: string, parts: Measured[]): Measured {
  return {
    name,
    value: mean(parts.map(({ value }) => value)),
    error: Math.sqrt(energy(parts.map(({ error }) => error))) / parts.length,
  };
}
