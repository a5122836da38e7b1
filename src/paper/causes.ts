// Why a claim or a number fails in the committed standard run. A cause is shown only beside a verdict of "does not hold".

import type { Row } from "../io/tables.ts";

/** The first that matches "part: solver or statement" applies. */
const CAUSES: [RegExp, string][] = [
  [
    /^figure-6a: Cases/,
    "The authors' scripts change TVAMP's Onsager term at M/N = 0.5, and its curve falls back there.",
  ],
  [
    /^figure-6b: EM tuning/,
    "This oracle has the true size of the jumps. That of Table IV, which does fall behind in case (d), is told three times that, as in the authors' scripts.",
  ],
  [
    /^figure-11: .*nearly coincides/,
    "The height of a peak depends on the width of the bins, which the paper does not give.",
  ],
  [
    /^figure-13: ssAMP-BGFD gives clean/,
    "The paper's rule for its parameters picks a prior with hardly any jumps, and the estimate then zigzags at a weak step.",
  ],
  [
    /^table-3: .*fastest weights/,
    "The paper's counts for EFLA and TV-CP are not those of their fastest weights, at which fewer trials arrive.",
  ],
  [
    /^table-[34]: tvamp/,
    "Many trials of the paper's TVAMP never arrive. We average the rest, and the paper does not say what it did. The authors' own code behaves like ours.",
  ],
  [
    /^table-4: (ssamp-em|grampa-bg)/,
    "We have found no cause. Our iterations follow the authors' to 1e-9, so it may lie in how trials were drawn or counted.",
  ],
  [
    /^table-5: /,
    "These compare implementations. Here every solver makes one pass over H in an iteration, so they differ only by their denoisers, and the paper's TVAMP runs eight proxes.",
  ],
];

export function causeOf({ source, solver, subject }: Row): string {
  return CAUSES.find(([pattern]) => pattern.test(`${source}: ${solver || subject}`))?.[1] ?? "";
}
