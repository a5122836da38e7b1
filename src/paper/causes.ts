// Why a claim or a number fails in the committed standard run. A cause is shown only beside
// "does not hold" and "depends on a setting".

import type { Row } from "../io/tables.ts";

/** The first that matches "part: solver or statement" applies. */
const CAUSES: [RegExp, string][] = [
  [
    /^figure-6[ab]: EM tuning/,
    "The authors' script for this curve is not published. Their three other simulations tell the oracle σ₀ = 3.",
  ],
  [/^figure-11: /, "The height of a peak depends on the width of the bins, which the paper does not give."],
  [/^figure-13: GrAMPA-BG denoises/, "The paper's samples are not public, and the order differs between our tracks."],
  [
    /^figure-13: ssAMP-BGFD gives clean/,
    "Only GBM29 has the scale of the authors' samples. On the others, the paper's rule picks a prior with hardly any jumps, and the estimate zigzags at a weak step.",
  ],
  [
    /^table-3: .*fastest weights/,
    "The paper's counts for EFLA and TV-CP are not those of their fastest weights, at which fewer trials arrive.",
  ],
  [
    /^table-[34]: tvamp/,
    "Many trials of the paper's TVAMP never arrive, and the paper does not say how it counted them. The authors' own code behaves like ours.",
  ],
  [
    /^table-4: (ssamp-em|grampa-bg)/,
    "We have found no cause. Our iterations follow runs of the authors' code to 1e-9, but in those runs ssAMP-BGFD's unpublished denoisers are a reconstruction.",
  ],
];

export function causeOf({ source, solver, subject }: Row): string {
  return CAUSES.find(([pattern]) => pattern.test(`${source}: ${solver || subject}`))?.[1] ?? "";
}
