// Three-valued logic on measured quantities: a statement holds, or does not, only if its 95 % interval says so.
import { significant } from "../io/tables.ts";
import { interpolate } from "../numerics/statistics.ts";
import { energy, mean, sum } from "../numerics/vector.ts";

export type Verdict = "holds" | "does not hold" | "undecided";

/** A value with its standard error. NaN stands for one that was not measured. */
export interface Measured {
  name: string;
  value: number;
  error: number;
  /** The degrees of freedom of that error, when it comes from few trials. */
  freedom?: number;
  /** A ratio's interval is taken on the log scale. */
  isRatio?: boolean;
}

export interface Finding {
  verdict: Verdict;
  evidence: string;
}

/** The 97.5 % point of Student's t, which is nearly linear in 1 / freedom. */
function studentT(freedom: number): number {
  return interpolate([0, 1 / 10, 1 / 5, 1 / 3, 1 / 2, 1], [1.96, 2.228, 2.571, 3.182, 4.303, 12.706], 1 / freedom);
}

export function between(
  { name, value, error, freedom = Infinity, isRatio }: Measured,
  low: number,
  high: number,
): Finding {
  if (Number.isNaN(value)) return { verdict: "undecided", evidence: `${name}: not measured` };
  // One trial has no standard error, and decides nothing.
  const reach = Number.isFinite(value) ? (Number.isNaN(error) ? Infinity : studentT(freedom) * error) : 0;
  const [from, to] = [-reach, reach].map((step) =>
    isRatio && reach > 0 ? value * Math.exp(step / value) : value + step,
  );
  const verdict = from >= low && to <= high ? "holds" : to < low || from > high ? "does not hold" : "undecided";
  const spread =
    reach === Infinity ? " (one trial)" : reach > 0 ? ` (${significant(from, 2)} to ${significant(to, 2)})` : "";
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

/** The error of a weighted sum of independent parts, with the Welch-Satterthwaite degrees of freedom. */
function combined(parts: Measured[], weight: (part: Measured) => number): Pick<Measured, "error" | "freedom"> {
  const errors = parts.map((part) => part.error * weight(part));
  const variance = energy(errors);
  return {
    error: Math.sqrt(variance),
    freedom: variance ** 2 / sum(errors.map((error, k) => error ** 4 / (parts[k].freedom ?? Infinity))) || Infinity,
  };
}

export function minus(a: Measured, b: Measured, name = `${a.name} - ${b.name}`): Measured {
  return { name, value: a.value - b.value, ...combined([a, b], () => 1) };
}

export function over(a: Measured, b: Measured, name = `${a.name} / ${b.name}`): Measured {
  const value = a.value / b.value;
  return {
    name,
    value,
    isRatio: true,
    ...(value === 0 ? { error: 0 } : combined([a, b], (part) => value / part.value)),
  };
}

export function average(name: string, parts: Measured[]): Measured {
  return { name, value: mean(parts.map(({ value }) => value)), ...combined(parts, () => 1 / parts.length) };
}
