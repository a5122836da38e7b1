// A rough model of the time that trials take on a 2.8 GHz core, for --dry-run.

import type { Setting } from "./setting.ts";
import type { Protocol } from "./trial.ts";

/** Nanoseconds for each entry of a dense H: to draw it, and for a pair of products. */
const DRAWING = 3;
const DENSE_PRODUCTS = 0.13;
/** For each entry of x and of y, and each earlier iteration, with a lazy H. */
const LAZY_PRODUCTS = 3;

/** Returns the seconds for `count` trials, of which the share `failing` fail. */
export function estimateSeconds(
  { candidates: [solver], definition, isDense, isLazy, n, m, image }: Setting,
  protocol: Pick<Protocol, "maxIterations" | "tolerance" | "patience" | "stopAtTarget">,
  count: number,
  failing: number,
): number {
  const cost = definition.cost(image !== undefined, solver);
  const { nanoseconds, success, failure, products = 1, outsideCycle = 1 } = cost;
  const product = isDense ? DENSE_PRODUCTS * m * n : (image ? 2 : 4) * n * Math.log2(n);
  const runsToCap = protocol.tolerance === 0 && !protocol.stopAtTarget && !definition.takesGains;
  const patience = definition.convex ? Infinity : (protocol.patience ?? Infinity);
  const typical =
    (1 - failing) * success * (protocol.stopAtTarget ? 0.5 : 1) +
    failing * Math.min(outsideCycle * failure, 3 * patience);
  const iterations = Math.min(runsToCap ? Infinity : typical, protocol.maxIterations);
  // The t-th pair of products with a lazy matrix reads t vectors of each kind.
  if (isLazy)
    return 1e-9 * count * iterations * (((LAZY_PRODUCTS * iterations) / 2) * products ** 2 * (m + n) + n * nanoseconds);
  const setup = isDense ? DRAWING * m * n + (cost.factorises ? 0.4 * m * m * (m + n) : 0) : 0;
  return 1e-9 * count * (setup + iterations * (products * product + n * nanoseconds));
}
