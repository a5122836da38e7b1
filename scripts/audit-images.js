// How often `recoverImage` trusts a wrong answer, on simulated problems. Usage: node scripts/audit-images.js [SEED [COUNT]]

import { sortedQuantile } from "../dist/base/statistics.js";
import { decibels, sum, variation } from "../dist/base/vector.js";
import { InputError, recoverImage } from "../dist/index.js";
import { auditProblem } from "./image-problems.js";

/** In dB of the variance. A trusted answer that is worse than this is wrong. */
const WRONG = -17;
const MOST_WRONG = 0.02;
const [seed = 1, count = 210] = process.argv.slice(2).map(Number);

function outcomeOf({ input, truth }) {
  try {
    const { estimate, imaginary, verdict, errorDb, checks, notes } = recoverImage(input);
    const squares = truth.map((part, k) => sum(part.map((value, i) => (value - (k ? imaginary : estimate)[i]) ** 2)));
    return { verdict, stated: errorDb, checks, notes, error: decibels(sum(squares) / sum(truth.map(variation))) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { verdict: "refused", notes: [error.message] };
  }
}

const outcomes = Array.from({ length: count }, (_, index) => {
  const problem = auditProblem(seed, index);
  const outcome = { index, family: problem.family, ...problem.options, ...outcomeOf(problem) };
  console.error(JSON.stringify(outcome));
  return outcome;
});

const trusted = (rows) => rows.filter(({ verdict }) => verdict === "trusted");
const wrong = (rows) => trusted(rows).filter(({ error }) => error > WRONG);
const median = (values) => sortedQuantile(Float64Array.from(values).filter(Number.isFinite).sort(), 0.5)?.toFixed(1);
console.log(
  "| Family | Problems | Trusted | Of those, wrong | Failed | Refused | Median error, dB | Median stated, dB |",
);
console.log(`|${" --- |".repeat(8)}`);
for (const family of [...new Set(outcomes.map((row) => row.family)), "all"]) {
  const rows = outcomes.filter((row) => [row.family, "all"].includes(family));
  const others = ["failed", "refused"].map((verdict) => rows.filter((row) => row.verdict === verdict).length);
  const errors = ["error", "stated"].map((key) => median(rows.map((row) => row[key])));
  console.log(
    `| ${[family, rows.length, trusted(rows).length, wrong(rows).length, ...others, ...errors].join(" | ")} |`,
  );
}
process.exitCode = Number(
  trusted(outcomes).length === 0 || wrong(outcomes).length > MOST_WRONG * trusted(outcomes).length,
);
