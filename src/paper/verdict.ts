// Three-valued logic: a statement holds, or does not, only if its 95 % intervals say so.

import { groupBy } from "../base/lists.ts";
import { significant } from "../base/rounding.ts";
import type { Estimate } from "../base/statistics.ts";
import { formatCell } from "../io/tables.ts";

export const VERDICTS = [
  "holds",
  "does not hold",
  "depends on a setting",
  "undecided",
  "not comparable",
  "fitted",
] as const;
export type PaperVerdict = (typeof VERDICTS)[number];

/** One quantity, and the bounds within which a statement needs it. */
export interface ClaimCheck {
  /** A noun phrase. */
  what: string;
  found: Estimate;
  least: number;
  most: number;
  /** Where the paper leaves a setting open: the one that this was measured under. */
  setting?: string;
}

export const between = (what: string, found: Estimate, least: number, most: number): ClaimCheck => ({
  what,
  found,
  least,
  most,
});
export const atLeast = (what: string, found: Estimate, least: number): ClaimCheck =>
  between(what, found, least, Infinity);
export const atMost = (what: string, found: Estimate, most: number): ClaimCheck =>
  between(what, found, -Infinity, most);

export const under = (setting: string, checks: ClaimCheck[]): ClaimCheck[] =>
  checks.map((check) => ({ ...check, setting }));

export function verdictOf({ found: { value, low, high }, least, most }: ClaimCheck): PaperVerdict {
  if (Number.isNaN(value)) return "undecided";
  if (low >= least && high <= most) return "holds";
  return high < least || low > most ? "does not hold" : "undecided";
}

/** How far inside its bounds the interval is. */
const clearance = ({ found: { low, high }, least, most }: ClaimCheck): number =>
  Math.min(low - least, most - high) || 0;

export function describeFound({ found: { value, low, high } }: ClaimCheck): string {
  if (Number.isNaN(value)) return "not measured";
  const [middle, from, to] = [value, low, high].map((one) => formatCell(significant(one, Math.abs(one) < 0.1 ? 2 : 3)));
  return low > 0 || Number.isFinite(high - low) ? `${middle} (${from} to ${to})` : `${middle}, with no interval`;
}

export function describeBounds({ least, most }: ClaimCheck): string {
  const [from, to] = [least, most].map((bound) => significant(bound, 3));
  if (most === Infinity) return `at least ${from}`;
  return least === -Infinity ? `at most ${to}` : `${from} to ${to}`;
}

export interface Finding {
  verdict: PaperVerdict;
  /** A sentence. */
  evidence: string;
}

/** All the checks must hold. The sentence quotes the one that comes out worst. */
function judgeTogether(checks: ClaimCheck[]): Finding {
  const verdicts = checks.map(verdictOf);
  const verdict = (["does not hold", "undecided"] as const).find((one) => verdicts.includes(one)) ?? "holds";
  const telling = checks.filter((_, k) => verdicts[k] === verdict).sort((a, b) => clearance(a) - clearance(b));
  const [worst] = telling;
  if (Number.isNaN(worst.found.value)) return { verdict, evidence: `This run does not measure ${worst.what}.` };
  const one = telling.length === 1;
  const count = {
    holds: `All ${checks.length} checks hold, and the closest is`,
    "does not hold": `${telling.length} of ${checks.length} checks ${one ? "fails, on" : "fail, and the clearest is"}`,
    undecided: `${telling.length} of ${checks.length} checks ${one ? "is open, on" : "are open, such as"}`,
  }[verdict];
  const opening = checks.length > 1 ? count : "It rests on";
  return {
    verdict,
    evidence: `${opening} ${worst.what}: ${describeFound(worst)}, where ${describeBounds(worst)} is needed.`,
  };
}

/** Evidence quotes this many settings; the page has every check. */
const MOST_QUOTED = 8;

/**
 * Judges each setting by itself, and then the whole. If one holds and another does not, the verdict depends on the setting. If
 * one is undecided, so is the whole, since it may yet disagree.
 */
export function judge(checks: ClaimCheck[]): Finding {
  const findings = groupBy(checks, ({ setting }) => setting).map((own) => ({
    ...judgeTogether(own),
    setting: own[0].setting,
  }));
  if (findings.length === 0) return { verdict: "undecided", evidence: "It was not measured." };
  const any = (verdict: PaperVerdict): boolean => findings.some((one) => one.verdict === verdict);
  const agreed = any("undecided") ? "undecided" : findings[0].verdict;
  const quoted = findings
    .slice(0, MOST_QUOTED)
    .map(({ setting, verdict, evidence }) => (setting ? `${setting}: ${verdict}. ${evidence}` : evidence));
  const rest = findings.length > MOST_QUOTED ? [`There are ${findings.length - MOST_QUOTED} more settings.`] : [];
  return {
    verdict: any("holds") && any("does not hold") ? "depends on a setting" : agreed,
    evidence: [...quoted, ...rest].join(" "),
  };
}
