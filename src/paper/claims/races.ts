// Checks that some solvers need more than another does, to reach -40 dB on the same instances.

import type { SavedRun } from "../../runs/folder/saved-run.ts";
import type { CaseName } from "../../simulation/published.ts";
import { ratio } from "../evidence.ts";
import { differenceIn, logIterations, logSeconds, type Reading } from "../readings.ts";
import { atLeast, type ClaimCheck } from "../verdict.ts";

/** One check for each slower solver and case: it needs at least `factor` times as much, at every size or at `n` alone. */
const race =
  (read: Reading, describe: (slower: string, faster: string) => string) =>
  (run: SavedRun, slower: string[], faster: string, cases: CaseName[], factor = 1, n?: number): ClaimCheck[] =>
    slower.flatMap((solver) =>
      cases.map((name) =>
        atLeast(
          `${describe(solver, faster)} in case (${name})`,
          ratio(differenceIn(run, solver, faster, name, read, n)),
          factor,
        ),
      ),
    );

export const needMore = race(logIterations, (a, b) => `the iterations of ${a} over those of ${b}`);
export const takeLonger = race(logSeconds, (a, b) => `the time of ${a} over that of ${b}`);
