// What a stretch of one level says of a step at each of its places, under correlated noise. With the score r and the
// information N there, the step has the least-squares size r/N and the variance 1/N.
import { type Dynamics, KalmanKernels } from "../kernels/smoother.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import type { Noise, ProbeChain, Span } from "./model.ts";

/** The prior variance of the level, over that of the noise. */
const DIFFUSE = 1e8;

function dynamicsOf({ waves, drift }: Noise): Dynamics {
  const transition = [
    1,
    ...waves.map((wave) => wave.correlation),
    ...(drift ? [drift.correlation, drift.correlation ** 2] : []),
  ];
  const shocks = transition.map(() => transition.map(() => 0));
  for (const [k, wave] of waves.entries()) shocks[k + 1][k + 1] = wave.variance * (1 - wave.correlation ** 2);
  if (drift) {
    const a = transition.length - 2;
    const b = transition.length - 1;
    const overlap = (i: number, j: number): number => 1 / (1 - transition[i] * transition[j]);
    shocks[a][a] = shocks[b][b] = drift.variance / (overlap(a, a) + overlap(b, b) - 2 * overlap(a, b));
    shocks[a][b] = shocks[b][a] = -shocks[a][a];
  }
  return { transition, shocks };
}

export class Smoother {
  constructor(
    private readonly chain: ProbeChain,
    private readonly noise: Noise,
    private readonly filter: KalmanKernels,
  ) {}

  /** Returns the posterior of the stretch's level. The methods below then answer for this stretch. */
  run({ start, end }: Span): { mean: number; variance: number } {
    const { chain, filter } = this;
    filter.begin(chain.x[start], DIFFUSE * chain.scale[start] ** 2);
    filter.forward(start, end);
    const { level } = filter;
    filter.backward(start, end);
    return level;
  }

  /**
   * Returns the log Bayes factor of a step of prior variance s before probe k, whose estimate d has the variance a: ln N(d; a
   * + s) - ln N(d; a).
   */
  logFactor(k: number, s: number): number {
    const { score, information } = this.filter;
    const spread = 1 + s * information[k];
    return ((score[k] * score[k] * s) / spread - Math.log(spread)) / 2;
  }

  /** Returns the Bayes factors from `first` to `last`, in units of exp(logUnit). `logFactor` no longer holds past `last`. */
  factors(first: number, last: number, s: number): { factors: Float64Array; logUnit: number } {
    return {
      logUnit: this.filter.stepFactors(first, last, s),
      factors: this.filter.factors.subarray(first, last + 1),
    };
  }

  /** The posterior mean of probe i's white noise. */
  whitePart(i: number): number {
    return (this.filter.misfit[i] * this.noise.white * this.chain.scale[i] ** 2) / this.chain.weights[i];
  }

  /**
   * Returns each probe's error of prediction, in units of its deviation, and its variance, if the level takes jumps of
   * variance s at these places.
   */
  predict(places: readonly number[], s: number): { errors: Float64Array; variances: Float64Array } {
    const { chain, filter } = this;
    const { score, information } = filter;
    filter.begin(chain.x[0], DIFFUSE * chain.scale[0] ** 2);
    for (const [j, start] of [0, ...places].entries()) {
      if (j > 0) filter.jump(s);
      filter.forward(start, places[j] ?? score.length);
    }
    const errors = score.slice();
    const variances = information.slice();
    for (let i = 0; i < score.length; i++) {
      errors[i] /= Math.sqrt(information[i]);
      variances[i] = 1 / information[i];
    }
    return { errors, variances };
  }

  /** Returns the log likelihood of the whole chain after its first probe, up to a constant. */
  logLikelihood(places: readonly number[], s: number): number {
    const { errors, variances } = this.predict(places, s);
    let total = 0;
    for (let i = 1; i < errors.length; i++) total -= Math.log(variances[i]) + errors[i] ** 2;
    return total / 2;
  }
}

export function withSmoother<T>(chain: ProbeChain, noise: Noise, work: (smoother: Smoother) => T): T {
  const workspace = sharedWorkspace();
  return workspace.scope(() =>
    work(new Smoother(chain, noise, new KalmanKernels(workspace, { ...chain, white: noise.white }, dynamicsOf(noise)))),
  );
}
