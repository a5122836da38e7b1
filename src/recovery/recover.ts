import { z } from "zod";
import { InputError } from "../errors.ts";
import { indices } from "../numerics/random.ts";
import { differences, mean, rootMeanSquare, sum } from "../numerics/vector.ts";
import { apply } from "../operators/operator.ts";
import { solverRegistry } from "../solvers/registry.ts";
import { following, parseOptions } from "../validation.ts";
import type { Answer, Data, Stopping } from "./answer.ts";
import { residualOf } from "./answer.ts";
import type { Judged } from "./automatic.ts";
import { recoverAutomatically } from "./automatic.ts";
import { clippedRows, loneWitness, outlyingRows } from "./evidence.ts";
import { recoverByName } from "./named.ts";
import type { MatrixInput, MeasurementInput } from "./problem-input.ts";
import { readProblem } from "./problem-input.ts";
import { imageOf, selectRows, withoutCopies } from "./rows.ts";
import type { Judgement } from "./verdict.ts";
import { judgeMatrix, TRUSTED, uncertain, worstOf } from "./verdict.ts";

export const recoverOptions = z.strictObject({
  solver: following(solverRegistry, (entries) => z.enum(["auto", ...Object.keys(entries)]))
    .default("auto")
    .describe("auto picks chainamp, chainvamp, ladderamp or gibbs"),
  maxIterations: z.int().min(1).max(1e6).default(2000),
  tolerance: z.number().nonnegative().default(1e-14),
});
export type RecoverOptions = z.input<typeof recoverOptions> & {
  /** The standard deviation of the noise on each measurement, or on all. */
  sigma?: number | ArrayLike<number>;
};

export interface Recovery extends Answer, Judgement {
  /** H times the estimate, with any offset, for every measurement. Imaginary parts follow the real ones. */
  fitted: Float64Array;
  /** The measurements that were left out as missing, clipped or outlying, counted from 0. */
  dropped: number[];
  /** What was done to the data, and what it cannot show. */
  notes: string[];
}

/** More outliers than this share are a sign of another fault. */
const MOST_OUTLIERS = 0.15;
const OUTLIER_ROUNDS = 4;

function listRows(rows: number[], count: number): string {
  const names = rows.slice(0, 10).map((j) => (j < count ? j + 1 : `${j - count + 1} (imaginary)`));
  return `row${rows.length > 1 ? "s" : ""} ${names.join(", ")}${rows.length > 10 ? ` and ${rows.length - 10} more` : ""}`;
}

function describeLevels(levels: number[]): string {
  // Digits beyond a ten-thousandth of their range would be noise.
  const unit = 10 ** Math.floor(Math.log10(levels[levels.length - 1] - levels[0] || 1) - 4);
  const shown = levels.map((level) => Number((Math.round(level / unit) * unit).toPrecision(12)));
  if (levels.length <= 8) return `x takes ${levels.length} levels: ${shown.join(", ")}`;
  const spacing = Math.min(...differences(Float64Array.from(levels)));
  return `x takes ${levels.length} levels from ${shown[0]} to ${shown.at(-1)}, in steps of ${Number(spacing.toPrecision(5))}`;
}

/** Drops clipped values, and then outliers, fitting again each time. */
function recoverRobustly(
  select: (rows: Int32Array) => Data,
  y: Float64Array,
  present: Int32Array,
  limits: Stopping,
): { found: Judged; kept: Int32Array; clipped: Set<number> } {
  let best = { kept: present, found: recoverAutomatically(select(present), limits) };
  // Exact data ties for good reasons, as where a flat stretch is sampled.
  const clipped = new Set(
    best.found.exact ? [] : clippedRows(Float64Array.from(present, (j) => y[j])).map((k) => present[k]),
  );
  if (clipped.size > 0 && clipped.size <= present.length / 2) {
    const kept = present.filter((j) => !clipped.has(j));
    best = { kept, found: recoverAutomatically(select(kept), limits) };
  }
  const least = (1 - MOST_OUTLIERS) * best.kept.length;
  for (let round = 0; round < OUTLIER_ROUNDS; round++) {
    const outlying = new Set(outlyingRows(select(best.kept), best.found));
    const kept = best.kept.filter((_, k) => !outlying.has(k));
    if (outlying.size === 0 || kept.length < least) break;
    best = { kept, found: recoverAutomatically(select(kept), limits) };
  }
  return { ...best, clipped };
}

/** Recovers a piecewise-constant x from y = H x + noise, at any scale, and judges the answer. */
export function recover(H: MatrixInput, y: MeasurementInput, options: RecoverOptions = {}): Recovery {
  const { sigma, ...rest } = options ?? {};
  const { solver, ...limits } = parseOptions(recoverOptions, rest, "recover");
  const { all, weights, count, notes } = readProblem(H, y, sigma);
  const present = indices(all.y.length).filter((j) => !Number.isNaN(all.y[j]));
  if (present.length < 2)
    throw new InputError(`y has ${present.length} values that are not missing; it needs at least two`);
  const image = imageOf(all.H);
  if (image.every((value) => Math.abs(value - image[0]) <= 1e-15 * Math.abs(value)))
    throw new InputError("every row of the matrix is the same, so it measures one number only");
  const select = (rows: Int32Array): Data =>
    rows.length === all.y.length && !weights ? all : selectRows(all, rows, weights);

  const distinct = withoutCopies(all, image, present);
  const { found: automatic, kept, clipped } = recoverRobustly(select, all.y, distinct, limits);
  const data = select(kept);
  const found = solver === "auto" ? automatic : recoverByName(data, solver, limits, automatic);

  const missing = Array.from(indices(all.y.length).filter((j) => Number.isNaN(all.y[j])));
  const used = new Set(kept.length < distinct.length ? kept : undefined);
  const rejected = used.size > 0 ? Array.from(distinct).filter((j) => !used.has(j)) : [];
  const outliers = rejected.filter((j) => !clipped.has(j));
  const dropped = [...missing, ...rejected].sort((a, b) => a - b);
  if (missing.length > 0) notes.push(`left out ${listRows(missing, count)}, where y is missing`);
  if (outliers.length > 0)
    notes.push(`left out ${listRows(outliers, count)} as ${outliers.length > 1 ? "outliers" : "an outlier"}`);
  const flat = found.exact && sum(found.jumpProbability) < 0.5;

  const shift = found.offset ? mean(residualOf(data, { ...found, offset: false })) : 0;
  const stuck = flat && found.offset && data.y[0] !== 0 && data.y.every((value) => value === data.y[0]);
  const witness = loneWitness(data.H, found.estimate);
  const matrix = judgeMatrix(all.H, data.H, found.solver);
  const judgement = worstOf(
    found,
    matrix,
    clipped.size > 0
      ? uncertain(
          `y looks clipped: ${clipped.size} values sit at its largest or least${dropped.some((j) => clipped.has(j)) ? ", and were left out" : ""}`,
        )
      : TRUSTED,
    witness === undefined
      ? TRUSTED
      : uncertain(
          `${listRows([kept[witness]], count)} alone makes a spike in x; if it is an outlier, leave it out as NaN`,
        ),
    stuck ? uncertain("y is constant, and was taken as an offset; is the detector saturated?") : TRUSTED,
    weights && found.noiseStd > 2
      ? uncertain(`the misfit is ${found.noiseStd.toPrecision(2)} times what sigma allows`)
      : TRUSTED,
  );
  const { estimate, std, jumpProbability, status, iterations } = found;
  const levels = judgement.verdict === "failed" ? undefined : found.levels;
  if (levels) notes.push(describeLevels(levels));
  // Weighted, the noise is in units of sigma.
  const noiseStd = found.noiseStd * (weights ? rootMeanSquare(Float64Array.from(kept, (j) => 1 / weights[j])) : 1);
  const fitted = apply(all.H, estimate).map((value, j) => value + shift / (weights?.[j] ?? 1));
  return {
    ...judgement,
    estimate,
    std,
    jumpProbability,
    noiseStd,
    ...(levels && { levels }),
    solver: found.solver,
    status,
    iterations,
    fitted,
    dropped,
    notes: [...notes, ...found.notes, ...matrix.notes],
  };
}
