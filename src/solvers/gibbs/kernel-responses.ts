// The step responses of a convolution, at any stretch and for any edge. With c the running sum of the taps, an x that is
// 1 from entry a on, without end, gives y_j = c[j + origin + 1 - a]. Every edge makes of a step a sum of such.

import { clamp, cumulative, dot, energy, maxAbs } from "../../base/vector.ts";
import type { Band } from "../../kernels/cholesky.ts";
import { type Edge, stretched, type Taps } from "../../operators/convolution.ts";
import { EFFECTS, type Instrument } from "./instrument/effects.ts";
import type { Responses } from "./responses.ts";

/** Some rows of a convolution of `length` entries, each with a weight. Without an edge, it is zero or open. */
export interface KernelRows extends Taps {
  edge?: Edge;
  length: number;
  rows: Int32Array;
  weights: Float64Array;
}

/** Further out than this, an open end is taken to stay level. */
const WIDEST_MARGIN = 512;

/** The entries of x beyond each end that are unknown. */
export function marginsOf({ taps, origin, edge = "open" }: Taps & { edge?: Edge }): [before: number, after: number] {
  if (edge !== "open") return [0, 0];
  return [Math.min(taps.length - 1 - origin, WIDEST_MARGIN), Math.min(origin, WIDEST_MARGIN)];
}

export class KernelResponses implements Responses {
  readonly rows: number;
  readonly cols: number;
  readonly margin: number;
  readonly length: number;
  readonly unit: number;
  readonly rowEnergy: number;
  readonly edges: Edge[];
  private readonly given: Taps;
  private readonly places: Int32Array;
  private readonly weights: Float64Array;
  private last?: Taps & { stretch: number; sums: Float64Array };

  constructor(kernel: KernelRows) {
    const { taps, origin, edge, length, rows, weights } = kernel;
    const [before, after] = marginsOf(kernel);
    [this.rows, this.cols, this.margin, this.length] = [rows.length, before + length + after, before, length];
    const tallest = maxAbs(taps);
    const heaviest = maxAbs(weights);
    this.unit = tallest * heaviest;
    this.given = { taps: taps.map((tap) => tap / tallest), origin };
    this.places = rows;
    this.weights = weights.map((weight) => weight / heaviest);
    this.rowEnergy = (energy(this.given.taps) * energy(this.weights)) / rows.length;
    this.edges = edge ? [edge] : taps.length > 1 ? ["open", "zero"] : ["zero"];
  }

  step({ edge, stretch }: Instrument, first: number, out: Float64Array): void {
    const { places, weights, length: n } = this;
    const { sums, origin } = this.kernelAt(stretch);
    const last = sums.length - 1;
    const add = (from: number, sign: number): void => {
      const shift = origin + 1 - clamp(from, -last, n + last);
      for (let j = 0; j < places.length; j++) {
        const t = places[j] + shift;
        if (t > 0) out[j] += sign * weights[j] * sums[Math.min(t, last)];
      }
    };
    out.fill(0);
    const a = first - this.margin;
    if (edge === "open" || edge === "nearest") {
      add(first === 0 ? -Infinity : a, 1);
      return;
    }
    // The step is 1 on [start, end), and again in each period that the kernel reaches.
    const start = clamp(a, 0, n);
    const period = edge === "mirror" ? 2 * n : n;
    const end = edge === "mirror" ? 2 * n - start : n;
    const reach = edge === "zero" ? 0 : Math.ceil(last / period);
    for (let k = -reach; k <= reach; k++) {
      add(start + k * period, 1);
      add(end + k * period, -1);
    }
  }

  widestOverlap(): number {
    return Math.min(this.kernelAt(EFFECTS.stretch.range[1]).taps.length, this.rows) - 1;
  }

  /** Noise that enters with x has no ends. */
  overlaps({ stretch }: Instrument, entries: Float64Array): Band {
    const { places, weights, rows } = this;
    const { taps } = this.kernelAt(stretch);
    const correlations = taps.map((_, lag) => dot(taps.subarray(lag), taps));
    const width = Math.min(taps.length, rows) - 1;
    for (let j = 0; j < rows; j++) {
      for (let k = Math.max(j - width, 0); k <= j; k++) {
        const lag = places[j] - places[k];
        entries[j * width + k] = lag < taps.length ? weights[j] * weights[k] * correlations[lag] : 0;
      }
    }
    return { entries, size: rows, width, stride: width };
  }

  private kernelAt(stretch = 0): Taps & { sums: Float64Array } {
    if (this.last?.stretch !== stretch) {
      const kernel = stretched(this.given, Math.exp(stretch));
      this.last = { ...kernel, stretch, sums: cumulative(kernel.taps) };
    }
    return this.last;
  }
}
