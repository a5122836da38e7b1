// Judges a recovery without the true signal, by a list of checks on the evidence.

export type Verdict = "trusted" | "uncertain" | "failed";

export interface Judgement {
  verdict: Verdict;
  /** Why the verdict is not "trusted": the names of the checks that set it, and what each says. */
  checks: string[];
  reasons: string[];
}

export interface Check<Evidence> {
  name: string;
  /** The verdict that it gives when it applies. */
  verdict: Exclude<Verdict, "trusted">;
  applies(evidence: Evidence): boolean;
  says(evidence: Evidence): string;
}

/** Returns the worst verdict of the checks that apply, with the checks that give it. */
export function judge<Evidence>(checks: readonly Check<Evidence>[], evidence: Evidence): Judgement {
  const tripped = checks.filter((check) => check.applies(evidence));
  const failures = tripped.filter((check) => check.verdict === "failed");
  const decisive = failures.length > 0 ? failures : tripped;
  return {
    verdict: decisive[0]?.verdict ?? "trusted",
    checks: decisive.map(({ name }) => name),
    reasons: decisive.map((check) => check.says(evidence)),
  };
}
