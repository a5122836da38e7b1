// The Kalman filter of a level that drifts, and jumps at given places:
//
//   x_i     = level_i + white noise
//   level_i = level_{i-1} + slope_{i-1} + a step of a random walk + any jump
//   slope_i = slope_{i-1} + a step of a random walk
//
// The model is the same backwards. The gap between the forward and the backward estimates at a place is the evidence for a jump there.

import type { ProbeChain } from "../model.ts";

/** The variances of the three noises, in units of the chain's scale; and those of the first slope and of a jump. */
export interface Trend {
  white: number;
  walk: number;
  bend: number;
  slope: number;
  jump: number;
}

/** The prior variance of the level, over that of the noise and a jump. */
const DIFFUSE = 1e6;
/** A state holds the level, the slope, their variances and their covariance. */
const [LEVEL, SLOPE, LEVEL_VARIANCE, COVARIANCE, SLOPE_VARIANCE, SIZE] = [0, 1, 2, 3, 4, 5];

export class TrendFilter {
  /** 1 where the level jumps before a probe. */
  readonly jumps: Uint8Array;
  /** Each probe's error of prediction in the last forward pass, in units of its deviation. */
  readonly errors: Float64Array;
  /** The state before each probe, from those on its left and with no jump there; and at each probe, from it and those on its right. */
  private readonly left: Float64Array;
  private readonly right: Float64Array;

  constructor(
    readonly chain: ProbeChain,
    public trend: Trend,
  ) {
    const n = chain.x.length;
    this.jumps = new Uint8Array(n);
    this.errors = new Float64Array(n);
    this.left = new Float64Array(SIZE * (n + 1));
    this.right = new Float64Array(SIZE * n);
  }

  /** Filters probes `start` to `end` - 1 of `x`. Returns their log likelihood, given the first probe, less ln sqrt(2 pi) for each. */
  forward(start: number, end: number, x = this.chain.x): number {
    const { left, jumps, errors } = this;
    const { weights, scale } = this.chain;
    const { white, walk, bend, jump } = this.trend;
    if (start === 0) left.set([x[0], 0, DIFFUSE * (white * scale[0] ** 2 + jump), 0, this.trend.slope]);
    let [level, slope, a, b, c] = left.subarray(SIZE * start, SIZE * (start + 1));
    let squares = 0;
    let logs = 0;
    let product = 1;
    for (let i = start; i < end; i++) {
      const size = scale[i] * scale[i];
      const noise = (white * size) / weights[i];
      if (jumps[i]) a += jump;
      const precision = 1 / (a + noise);
      const error = x[i] - level;
      errors[i] = error * Math.sqrt(precision);
      squares += error * error * precision;
      // One logarithm serves for many probes.
      if (i > 0) product *= precision;
      if (product > 1e100 || product < 1e-100) [logs, product] = [logs + Math.log(product), 1];
      slope += b * precision * error;
      level += a * precision * error + slope;
      c -= b * b * precision;
      b *= noise * precision;
      a = a * noise * precision + 2 * b + c + walk * size;
      b += c;
      c += bend * size;
      const at = SIZE * (i + 1);
      left[at + LEVEL] = level;
      left[at + SLOPE] = slope;
      left[at + LEVEL_VARIANCE] = a;
      left[at + COVARIANCE] = b;
      left[at + SLOPE_VARIANCE] = c;
    }
    return (logs + Math.log(product) - squares) / 2;
  }

  /** Filters probes `end` - 1 down to `start`. */
  backward(start: number, end: number): void {
    const { right, jumps } = this;
    const { x, weights, scale } = this.chain;
    const { white, walk, bend, jump } = this.trend;
    const n = x.length;
    const last = [x[n - 1], 0, DIFFUSE * (white * scale[n - 1] ** 2 + jump), 0, DIFFUSE * this.trend.slope];
    let [level, slope, a, b, c] = end === n ? last : right.subarray(SIZE * end, SIZE * (end + 1));
    for (let i = end - 1; i >= start; i--) {
      const size = scale[i] * scale[i];
      const noise = (white * size) / weights[i];
      if (i < n - 1) {
        c += bend * size;
        level -= slope;
        a += c - 2 * b + walk * size + (jumps[i + 1] ? jump : 0);
        b -= c;
      }
      const precision = 1 / (a + noise);
      const error = x[i] - level;
      level += a * precision * error;
      slope += b * precision * error;
      c -= b * b * precision;
      a *= noise * precision;
      b *= noise * precision;
      const at = SIZE * i;
      right[at + LEVEL] = level;
      right[at + SLOPE] = slope;
      right[at + LEVEL_VARIANCE] = a;
      right[at + COVARIANCE] = b;
      right[at + SLOPE_VARIANCE] = c;
    }
  }

  /** The least-squares size of a jump before probe i, and its variance: the gap in the level, once the slopes are made to agree. */
  gap(i: number): { size: number; variance: number } {
    const { left, right } = this;
    const at = SIZE * i;
    const covariance = left[at + COVARIANCE] + right[at + COVARIANCE];
    const regression = covariance / (left[at + SLOPE_VARIANCE] + right[at + SLOPE_VARIANCE]) || 0;
    return {
      size: right[at + LEVEL] - left[at + LEVEL] - regression * (right[at + SLOPE] - left[at + SLOPE]),
      variance: left[at + LEVEL_VARIANCE] + right[at + LEVEL_VARIANCE] - regression * covariance,
    };
  }

  /** The log Bayes factor of a jump before probe i: ln N(size; variance + jump) - ln N(size; variance). */
  logFactor(i: number): number {
    const { size, variance } = this.gap(i);
    const share = variance / (variance + this.trend.jump);
    return (((1 - share) * size * size) / variance + Math.log(share)) / 2 || 0;
  }

  /** The posterior mean and variance of the level at probe i, once both passes have covered the chain. */
  level(i: number): { mean: number; variance: number } {
    const { left, right } = this;
    const at = SIZE * i;
    const gap = this.gap(i);
    const slopeVariance = left[at + SLOPE_VARIANCE] + right[at + SLOPE_VARIANCE];
    const bySlope = right[at + COVARIANCE] / slopeVariance || 0;
    const shared = right[at + LEVEL_VARIANCE] - bySlope * (left[at + COVARIANCE] + right[at + COVARIANCE]);
    const byGap = shared / (gap.variance + (this.jumps[i] ? this.trend.jump : 0));
    return {
      mean: right[at + LEVEL] - bySlope * (right[at + SLOPE] - left[at + SLOPE]) - byGap * gap.size,
      variance: Math.max(right[at + LEVEL_VARIANCE] - bySlope * right[at + COVARIANCE] - byGap * shared, 0),
    };
  }
}
