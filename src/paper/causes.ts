// Why a claim or a number fails in the committed standard run. A cause is shown only beside
// "does not hold" and "depends on a setting".

import type { Row } from "../io/tables.ts";
import { CONDAT, EM, FLSA, GRAMPA } from "./claims/claim.ts";
import { CLAIMS } from "./claims/index.ts";

const OF_NUMBERS = [
  {
    parts: ["table-3", "table-4"],
    solvers: [FLSA, CONDAT],
    cause:
      "Many trials of the paper's TVAMP never reach the target, and the paper does not say how it counted them. The authors' own code behaves like ours.",
  },
  {
    parts: ["table-4"],
    solvers: [EM, GRAMPA],
    cause:
      "We have found no cause. Our iterations follow runs of the authors' code to 1e-9, but in those runs ssAMP-BGFD's unpublished denoisers are a reconstruction.",
  },
];

/** Returns the likely cause of a row of comparison.csv. A claim carries its own. */
export function causeOf({ source, solver, subject }: Row): string {
  const found = solver
    ? OF_NUMBERS.find(({ parts, solvers }) => parts.includes(String(source)) && solvers.includes(String(solver)))
    : CLAIMS.find(({ parts, statement }) => parts[0] === source && statement === subject);
  return found?.cause ?? "";
}
