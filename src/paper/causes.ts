// Why a claim or a number may fail here. A cause is shown only beside a verdict of "does not hold".

import type { Row } from "../io/tables.ts";

/** The first that matches "part: solver or statement" applies. */
const CAUSES: [RegExp, string][] = [];

export function causeOf({ source, solver, subject }: Row): string {
  return CAUSES.find(([pattern]) => pattern.test(`${source}: ${solver || subject}`))?.[1] ?? "";
}
