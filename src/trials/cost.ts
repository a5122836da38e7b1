// A rough model of the time that trials take on a 2.8 GHz core, for --dry-run.
import type { Setting } from "./setting.ts";
import type { Protocol } from "./trial.ts";

/** Nanoseconds per site per iteration, and the iterations of a typical success and failure. */
const PROFILES: [prefix: string, nanoseconds: number, success: number, failure: number][] = [
  ["chain", 340, 25, 170],
  ["ladderamp", 330, 100, 700],
  ["gibbs", 4000, 128, 256],
  ["efla", 40, 600, 2000],
  ["tv-cp", 5, 1300, 2000],
  ["tv-exact", 40, 300, 2000],
  ["tvamp-flsa", 70, 80, 1500],
  ["", 25, 100, 1500],
];

/** The same for images, where an iteration of steertv is a stage of some thousand products. */
const IMAGE_PROFILES: typeof PROFILES = [
  ["pottsvamp", 1200, 30, 130],
  ["steertv", 100_000, 5, 5],
  ["ssamp", 300, 80, 2000],
  ["", 10, 600, 2000],
];

/** The seconds for `count` trials, of which the share `failing` fail. */
export function estimateSeconds(
  { candidates, definition, matrix, n, m, image }: Setting,
  protocol: Pick<Protocol, "maxIterations" | "tolerance" | "patience" | "stopAtTarget" | "timed" | "trace">,
  count: number,
  failing: number,
): number {
  const [solver] = candidates;
  const [, perSite, success, failure] =
    (image ? IMAGE_PROFILES : PROFILES).find(([prefix]) => solver.name.startsWith(prefix)) ?? PROFILES[0];
  const dense = ["gaussian", "bernoulli", "bch"].includes(matrix.type);
  const product = (dense ? 0.13 * m * n : (image ? 2 : 4) * n * Math.log2(n)) * (solver.name === "steertv" ? 1500 : 1);
  const unstopped = protocol.tolerance === 0 && !protocol.stopAtTarget && !definition.takesGains;
  const patience = definition.convex ? Infinity : (protocol.patience ?? Infinity);
  // Most of such a failure is a limit cycle, which is counted and not run.
  const run = solver.tuneOnTrueSignal && !protocol.timed && !protocol.trace ? 1 / 4 : 1;
  const typical =
    (1 - failing) * success * (protocol.stopAtTarget ? 0.5 : 1) + failing * Math.min(run * failure, 3 * patience);
  const iterations = Math.min(unstopped ? Infinity : typical, protocol.maxIterations);
  const setup =
    (dense ? 3 * m * n : 0) + (["chainvamp", "tv-exact"].includes(solver.name) && dense ? 0.4 * m * m * (m + n) : 0);
  return 1e-9 * count * (setup + iterations * (product + n * perSite * (solver.tuneOnTrueSignal ? 5 : 1)));
}
