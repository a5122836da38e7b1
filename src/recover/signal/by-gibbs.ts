// Recovery by Gibbs sampling of the jumps, together with the instrument.

import { maxAbs, mean, rootMeanSquare, sum } from "../../base/vector.ts";
import { sharedWorkspace, type Workspace } from "../../kernels/workspace.ts";
import type { RowSource } from "../../operators/rows.ts";
import { defaultWork } from "../../solvers/gibbs/gibbs.ts";
import { WARM_UP } from "../../solvers/gibbs/instrument/calibration.ts";
import type { Effect, Instrument } from "../../solvers/gibbs/instrument/effects.ts";
import { readInstrument } from "../../solvers/gibbs/instrument/readings.ts";
import { KernelResponses, type KernelRows } from "../../solvers/gibbs/kernel-responses.ts";
import { type Freedom, MeasurementModel } from "../../solvers/gibbs/model.ts";
import { APART, posteriorOf } from "../../solvers/gibbs/posterior.ts";
import { MatrixResponses, type Responses } from "../../solvers/gibbs/responses.ts";
import { JumpSampler } from "../../solvers/gibbs/sampler.ts";
import { twoMeans } from "../../solvers/gibbs/two-level.ts";
import type { Status } from "../../solvers/solver.ts";
import type { Attempt, Data, RecoverySettings, Sampling } from "./answer.ts";
import { isStaircase, slopeOf } from "./staircase.ts";

const SWEEPS = 256;

/** A change of the kernel or the noise costs M N, and filtered noise M times its band squared. Larger problems go without. */
const AFFORDABLE = { entries: 2 ** 20, factorisation: 2 ** 25 };

/** The effects that can explain the same y as a part of x. With two levels declared, they stay off until x is held to those. */
const LIKE_X: Effect[] = ["drift", "filtered"];

export interface Sampled extends Attempt {
  sampling: Sampling;
  deviations: Float64Array;
  /** The instrument in the sampler's own terms. */
  held: Instrument;
  /** The size, as x, of the drift and filtered noise that were taken out. */
  removed: number;
}

export interface SamplerRun extends Pick<Data, "y" | "rows" | "weights">, Pick<RecoverySettings, "levels"> {
  H: RowSource | KernelRows;
  /** What may be sampled, if not all that suits H. */
  freedom?: Freedom;
  sweeps?: number;
  /** The run is cut short if it takes more jumps than this. */
  mostJumps?: number;
  seed?: number;
}

/** Whether a brighter x brightens most rows. Only such a matrix gives counts. */
function addsLight(H: Responses, workspace: Workspace): boolean {
  const response = workspace.doubles(H.rows);
  H.step({ edge: H.edges[0], offset: false }, 0, response);
  const rounding = 1e-9 * maxAbs(response);
  return response.filter((value) => value > rounding).length > H.rows / 2;
}

function suitedFreedom(H: Responses, workspace: Workspace, kernel?: KernelRows): Freedom {
  if (H.rows * H.cols > AFFORDABLE.entries) return { effects: ["drift"] };
  const blurs = kernel !== undefined && kernel.taps.length > 1;
  const filters = H.rows * H.widestOverlap() ** 2 <= AFFORDABLE.factorisation;
  const counts = addsLight(H, workspace);
  const suited: Record<Effect, boolean> = { stretch: blurs, drift: true, filtered: filters, counts };
  return { effects: (Object.keys(suited) as Effect[]).filter((effect) => suited[effect]), betweenSamples: blurs };
}

function settle(sampler: JumpSampler): Status {
  let status: Status | undefined;
  while (!status) status = sampler.step();
  return status === "stalled" && sampler.sweeps >= WARM_UP.effects ? "capped" : status;
}

/** Runs the sampler once. Its status is "stalled" if x has too many jumps for it to settle. */
export function sample(run: SamplerRun, idle: Effect[] = run.levels ? LIKE_X : []): Sampled {
  const { H, y, rows, weights, levels, sweeps = SWEEPS, seed = 0, mostJumps = Infinity } = run;
  const workspace = sharedWorkspace();
  return workspace.scope(() => {
    const kernel = "taps" in H ? H : undefined;
    const responses = "taps" in H ? new KernelResponses(H) : new MatrixResponses(workspace, H);
    const freedom = run.freedom ?? suitedFreedom(responses, workspace, kernel);
    const model = new MeasurementModel(workspace, responses, y, {
      ...freedom,
      constant: weights,
      times: Float64Array.from(rows, (j) => (j - rows[0] + 0.5) / (rows[rows.length - 1] - rows[0] + 1)),
    });
    const work = Math.min(defaultWork(responses.cols), 2 * sweeps * responses.cols * mostJumps ** 2);
    const sampler = new JumpSampler(model, { sweeps, work, seed }, idle);
    let status = settle(sampler);
    if (levels && status !== "diverged") {
      sampler.keepToTwoLevels();
      status = settle(sampler);
    }
    const { samples, split, rival, ...posterior } = posteriorOf(sampler);
    const { learnt, instrument, fitted, deviations, filteredAsX, ...read } = readInstrument(model, samples);
    return {
      ...posterior,
      ...(levels && { levels: twoMeans(posterior.estimate) }),
      noiseStd: model.flat ? 0 : rootMeanSquare(deviations),
      instrument: learnt,
      solver: "gibbs",
      status,
      iterations: sampler.sweeps,
      fitted,
      deviations,
      seesLevel: model.levelResponse(instrument).some((value) => value !== 0),
      sampling: { ...read, split, rival },
      held: instrument,
      removed: Math.hypot(filteredAsX, read.driftAsX),
    };
  });
}

/** The squared error, over the variance of x, up to which a run needs no second opinion. */
const SETTLED = 0.01;
/** The squared doubt, over the variance of x, from which a run is too unsure of x to vouch for an effect. */
const UNSURE = 0.1;

/**
 * Whether x looks like an effect of the instrument. A smooth x is just like drift, and one that jumps at most entries is just
 * like noise.
 */
function resemblesEffect(found: Sampled): boolean {
  const { held, sampling, estimate } = found;
  const jumps = sum(found.jumpProbability);
  const slow = held.drift !== undefined && sampling.driftAsX > 0 && isStaircase({ jumps, slope: slopeOf(found) });
  return slow || (held.filtered !== undefined && jumps > estimate.length / 2);
}

/**
 * Drift and filtered noise can stand in for x, and hide the way to it. So where they are held, or x is in doubt, the sampler
 * runs again without them. That run is taken if the first removed more than half of x's variance, as it would the bars of a bar
 * code, or left an x just like what it removed. It is also taken if it is surer. Against an effect on which the two chains agree,
 * only an exact fit by few jumps is surer.
 */
export function sampleWithNuisanceCheck(run: SamplerRun): Sampled {
  const first = sample(run);
  if (run.levels) return first;
  const level = mean(first.estimate);
  const [spread, doubt] = [first.estimate.map((value) => value - level), first.std].map(rootMeanSquare);
  const holds = first.held.drift !== undefined || first.held.filtered !== undefined;
  const overreached = first.removed > Math.SQRT1_2 * spread || resemblesEffect(first);
  if (!holds && !overreached && (first.exact || doubt <= Math.sqrt(SETTLED) * spread)) return first;

  const agreed = holds && !overreached && first.sampling.split < APART && doubt < Math.sqrt(UNSURE) * spread;
  const fewJumps = 2 * sum(first.jumpProbability);
  // A chain may need many more jumps on its way to an exact fit. Through a kernel it does not, so there they are capped, to save time.
  const second = sample({ ...run, mostJumps: agreed && "taps" in run.H ? fewJumps + 4 : undefined }, LIKE_X);
  if (second.exact && sum(second.jumpProbability) < Math.max(fewJumps, run.y.length / 4)) return second;
  const surer = !agreed && second.status !== "stalled" && rootMeanSquare(second.std) < doubt / 2;
  if (!overreached && !surer) return first;
  // The verdict still needs the first run's measure of how much of x could be drift or filtered noise.
  const { textureAllowed, driftAsX } = first.sampling;
  return holds || overreached ? { ...second, sampling: { ...second.sampling, textureAllowed, driftAsX } } : second;
}

/** An entry up to this many times the largest of the others is an ordinary value of x. */
const ORDINARY = 3;

export function byGibbs(data: Data, { maxIterations, levels }: RecoverySettings): Attempt {
  const { H, rows, weights } = data;
  const kernel = H.kernel && { ...H.kernel, length: H.cols, rows, weights };
  const run = { ...data, H: kernel ?? H, levels, sweeps: Math.min(maxIterations, SWEEPS) };
  const found = sampleWithNuisanceCheck(run);
  if (!found.exact || kernel || (found.instrument.offset === undefined && found.sampling.rival === 0)) return found;
  // Through Hadamard rows, x's first entry makes the same y as an offset. A y without noise came from no detector, so it has
  // none if an ordinary x explains it.
  const plain = sample({ ...run, freedom: { noOffset: true } });
  return plain.exact && maxAbs(plain.estimate) <= ORDINARY * maxAbs(found.estimate) ? plain : found;
}
