// The Kalman smoother's kernels, on arrays of a workspace. `assembly/smoother.ts` has the equations.
import type { Workspace } from "./workspace.ts";

/** state <- transition state + shocks, entry by entry, where the shocks have the covariance `shocks`. Entry 0 is the level. */
export interface Dynamics {
  transition: number[];
  shocks: number[][];
}

export interface Observations {
  x: Float64Array;
  weights: Float64Array;
  scale: Float64Array;
  white: number;
}

/** The layout of the kernels' model, in entries. */
const ROW = 8;
const [SHOCKS, DECAY, MATRIX, TRANSITION, VECTOR, END] = [0, 8, 16, 24, 25, 28].map((rows) => rows * ROW);

export class KalmanKernels {
  readonly score: Float64Array;
  readonly information: Float64Array;
  readonly misfit: Float64Array;
  readonly factors: Float64Array;
  private readonly model: Float64Array;
  private readonly stationary = new Float64Array(ROW * ROW);
  private readonly size: number;
  private readonly white: number;
  private readonly at: Record<"x" | "weights" | "scale" | "gains", number>;

  constructor(
    private readonly workspace: Workspace,
    { x, weights, scale, white }: Observations,
    { transition, shocks }: Dynamics,
  ) {
    const place = (values: Float64Array): number => workspace.copy(values).byteOffset;
    this.size = transition.length;
    this.white = white;
    this.at = {
      x: place(x),
      weights: place(weights),
      scale: place(scale),
      gains: workspace.reserve(8 * (this.size + 1) * x.length),
    };
    [this.score, this.information, this.misfit, this.factors] = [0, 1, 2, 3].map(() => workspace.doubles(x.length));
    this.model = workspace.doubles(END);
    this.model.set(transition, TRANSITION);
    for (const [a, own] of transition.entries()) {
      const decay = transition.map((other) => own * other);
      this.model.set(shocks[a], SHOCKS + a * ROW);
      this.model.set(decay, DECAY + a * ROW);
      if (a > 0)
        this.stationary.set(
          shocks[a].map((shock, b) => shock / (1 - decay[b])),
          a * ROW,
        );
    }
  }

  /** The level and its variance, as far as the filter has come. */
  get level(): { mean: number; variance: number } {
    return { mean: this.model[VECTOR], variance: this.model[MATRIX] };
  }

  /** Starts the filter afresh, with the waves in their steady state. */
  begin(mean: number, variance: number): void {
    this.model.set(this.stationary, MATRIX);
    this.model.fill(0, VECTOR, VECTOR + ROW);
    this.model[VECTOR] = mean;
    this.model[MATRIX] = variance;
  }

  jump(variance: number): void {
    this.model[MATRIX] += variance;
  }

  forward(start: number, end: number): void {
    const { size, model, white, at, score, information } = this;
    this.workspace.kernels.filterForward(
      start,
      end,
      size,
      model.byteOffset,
      white,
      at.x,
      at.weights,
      at.scale,
      at.gains,
      score.byteOffset,
      information.byteOffset,
    );
  }

  backward(start: number, end: number): void {
    const { size, model, at, score, information, misfit } = this;
    this.workspace.kernels.smoothBackward(
      start,
      end,
      size,
      model.byteOffset,
      at.scale,
      at.gains,
      score.byteOffset,
      information.byteOffset,
      misfit.byteOffset,
    );
  }

  /** Fills `factors`, and returns the log of their unit. It overwrites the score and information at `last` + 1. */
  stepFactors(first: number, last: number, s: number): number {
    const { score, information, factors } = this;
    return this.workspace.kernels.stepFactors(
      first,
      last,
      s,
      score.byteOffset,
      information.byteOffset,
      factors.byteOffset,
    );
  }
}
