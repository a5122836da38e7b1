import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { indices } from "../../base/random.ts";
import { parseOptions } from "../../base/validation.ts";
import { maxAbs, mean, rootMeanSquare } from "../../base/vector.ts";
import { solvers } from "../../solvers/registry.ts";
import { type Judgement, judge } from "../verdict.ts";
import type { Answer, Data } from "./answer.ts";
import { blindSpots } from "./blind-spots.ts";
import { CHECKS, isFlat } from "./checks.ts";
import type { Evidence } from "./evidence.ts";
import { loneRows } from "./lone-rows.ts";
import { recoverByName } from "./named.ts";
import { describeFlat, describeInstrument, describeLevels, describeUnseen, listRows } from "./notes.ts";
import { type MatrixInput, type MeasurementInput, readProblem } from "./problem-input.ts";
import { recoverRobustly } from "./robust.ts";
import { imageOf, predictAll, selectRows, weighted, withoutCopies } from "./rows.ts";

export const recoverOptions = (known: typeof solvers) =>
  z.strictObject({
    solver: z
      .enum(["auto", ...Object.keys(known)])
      .default("auto")
      .describe("auto picks chainamp, chainvamp, ladderamp or gibbs"),
    levels: z.literal(2).optional().describe("x takes only this many values, as a bar code does"),
    maxIterations: z.int().min(1).max(1e6).default(2000).describe("the most iterations of one run"),
    tolerance: z
      .number()
      .nonnegative()
      .default(1e-14)
      .describe("stop when the squared change of x is under this share of its squared norm"),
  });
export type RecoverOptions = z.input<ReturnType<typeof recoverOptions>> & {
  /** The standard deviation of the noise on each measurement, or on all. It may be NaN where y is. */
  sigma?: number | ArrayLike<number>;
};

/** Building a schema takes longer than solving a small problem, so each set of solvers keeps its own. */
const schemas = new WeakMap<typeof solvers, ReturnType<typeof recoverOptions>>();

export interface Recovery extends Answer, Judgement {
  /** The y that the estimate and the instrument give, for every measurement. Imaginary parts follow the real ones. */
  fitted: Float64Array;
  /** The measurements that were left out as missing, clipped or outlying, counted from 0. */
  dropped: number[];
  /** What was done to the data, what was learnt from it, and what it cannot show. */
  notes: string[];
}

/** Throws if the options ask for what only the sampler can do, and another solver is named. */
export function requireSuitedSolver({
  solver,
  levels,
  edge,
}: {
  solver: string;
  levels?: number;
  edge?: string;
}): void {
  if ((edge === "open" || levels) && solver !== "auto" && solver !== "gibbs")
    throw new InputError(`${solver} knows nothing of ${levels ? "levels" : "open ends"}; leave the solver unset`);
}

/** The measurements that are there, and are not mere copies. */
function usableRows(all: Data): Data {
  const present = indices(all.y.length).filter((j) => !Number.isNaN(all.y[j]));
  if (present.length < 2)
    throw new InputError(`y has ${present.length} values that are not missing; it needs at least two`);
  const image = imageOf(all.H);
  if (image.every((value) => Math.abs(value - image[0]) <= 1e-15 * Math.abs(value)))
    throw new InputError("every row of the matrix is the same, so it measures one number only");
  if (maxAbs(Float64Array.from(present, (j) => all.y[j])) / maxAbs(image) > 1e300)
    throw new InputError("y is so much larger than H that x would overflow; give them in other units");
  const usable = new Uint8Array(all.y.length);
  for (const j of withoutCopies(all, image, present)) usable[j] = 1;
  return selectRows(all, (j) => usable[j] === 1);
}

/** `recover`, with the evidence that its verdict rests on. */
export function examine(
  H: MatrixInput,
  y: MeasurementInput,
  options: RecoverOptions = {},
  known = solvers,
): [Recovery, Evidence] {
  const { sigma, ...rest } = options ?? {};
  const schema = schemas.get(known) ?? recoverOptions(known);
  schemas.set(known, schema);
  const { solver, ...settings } = parseOptions(schema, rest, "recover");
  const { all, weights, count, notes } = readProblem(H, y, sigma);
  requireSuitedSolver({ solver, levels: settings.levels, edge: all.H.kernel?.edge });
  const usable = weighted(usableRows(all), weights);
  const { data, found: automatic, clipped } = recoverRobustly(usable, settings);
  const found = solver === "auto" ? automatic : recoverByName(data, solver, settings, automatic, known);

  const missing = Array.from(all.rows.filter((j) => Number.isNaN(all.y[j])));
  const used = new Set(data === usable ? undefined : data.rows);
  const rejected = data === usable ? [] : Array.from(usable.rows).filter((j) => !used.has(j));
  const outliers = rejected.filter((j) => !clipped.has(j));
  if (missing.length > 0) notes.push(`left out ${listRows(missing, count)}, where y is missing`);
  if (outliers.length > 0)
    notes.push(`left out ${listRows(outliers, count)} as ${outliers.length > 1 ? "outliers" : "an outlier"}`);

  const { unseen: unmeasured, seesLevel } = blindSpots(all.H);
  const unseen = Math.max(unmeasured, found.evidence.unseen ?? 0);
  const levelLost = seesLevel && data.y.length < all.y.length && !blindSpots(data.H).seesLevel;
  // AMP stands alone on a wide H only if that spreads each entry over many rows, so the search is spared there.
  const spreads = automatic.solver !== "gibbs" && data.H.rows < data.H.cols;
  const lone = spreads ? [] : loneRows(data, found).map((k) => data.rows[k]);
  const [first] = data.rows;
  const evidence: Evidence = {
    ...found.evidence,
    clipped: clipped.size > 0 ? { count: clipped.size, dropped: outliers.length < rejected.length } : undefined,
    spike: lone.length > 0 ? listRows(lone, count) : undefined,
    constant: automatic.instrument.offset !== undefined && data.rows.every((j) => all.y[j] === all.y[first]),
    noiseRatio: weights && found.noiseStd,
    unseen,
    level: levelLost ? "lost" : seesLevel && found.seesLevel !== false ? undefined : "unseen",
  };
  const judgement = judge(CHECKS, evidence);

  const { std, instrument, status, iterations } = found;
  let { estimate, jumpProbability } = found;
  if (isFlat(evidence) && !evidence.named) {
    // A flat x is returned as its mean, since the sampler's tiny jumps fit only noise.
    [estimate, jumpProbability] = [estimate.slice().fill(mean(estimate)), jumpProbability.slice().fill(0)];
    if (judgement.verdict === "trusted") notes.push(describeFlat(evidence));
  }
  const sound = judgement.verdict !== "failed";
  const levels = sound ? found.levels : undefined;
  if (levels) notes.push(describeLevels(levels));
  if (sound) notes.push(...describeInstrument(instrument, all.H.kernel?.edge !== undefined));
  if (unseen > 0 && !judgement.checks.includes("unseen entries")) notes.push(describeUnseen(evidence));
  const recovery = {
    ...judgement,
    estimate,
    std,
    jumpProbability,
    // Weighted, the noise is in units of sigma.
    noiseStd: found.noiseStd * rootMeanSquare(data.weights.map((weight) => 1 / weight)),
    ...(levels && { levels }),
    instrument,
    solver: found.solver,
    status,
    iterations,
    fitted: predictAll(all, data, found),
    dropped: [...missing, ...rejected].sort((a, b) => a - b),
    notes: [...notes, ...found.notes],
  };
  return [recovery, evidence];
}

/**
 * Recovers a piecewise-constant x from y = H x + noise, at any scale, and judges the answer.
 *
 * @param H - Rows, dense or sparse entries, a kernel, or an object with `forward` and `adjoint`.
 * @param y - The measurements. NaN is a missing one.
 * @param options - A solver to use, the noise's `sigma`, and limits on the work.
 * @returns The `estimate` with its `std` and `jumpProbability`, and the `verdict`. A failed recovery returns; it does not throw.
 * @example
 * ```js
 * const random = randomStream(1);
 * const H = createMatrix("dct", 64, 256, random);
 * const { estimate, verdict } = recover(H, apply(H, drawSignal(256, 0.02, random).x));
 * ```
 */
export function recover(H: MatrixInput, y: MeasurementInput, options: RecoverOptions = {}): Recovery {
  return examine(H, y, options)[0];
}
