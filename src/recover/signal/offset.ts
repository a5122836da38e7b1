// A constant added to y, such as a detector's dark level. Fitting one costs a measurement, and more where x could make
// that same constant: through a Hadamard matrix, it is what x[0] alone makes.
import { cumulative, dot, energy, rootMeanSquare } from "../../base/vector.ts";
import { apply, applyAdjoint } from "../../operators/operator.ts";
import type { Data } from "./answer.ts";

export type OffsetRole =
  /** H makes a constant y from a constant x, so the two cannot be told apart. */
  | "level"
  /** The offset is fitted. */
  | "free"
  /** An offset would hide a feature of x, and y shows no sign of one, so it is taken to be zero. */
  | "zero";

/** Fitting is harmless while no spike or step of x gives a y more alike than this, as a squared cosine. */
const HARMLESS = 0.4;

function unit(v: Float64Array): Float64Array {
  const length = rootMeanSquare(v) * Math.sqrt(v.length) || 1;
  return v.map((value) => value / length);
}

/** An offset is added before y is weighted. */
export const offsetDirection = ({ weights }: Data): Float64Array => unit(weights);

/** Decides how an offset is treated by the solvers that cannot sample one. */
export function offsetRole({ H, y, weights }: Data): OffsetRole {
  const { rows, cols } = H;
  const h = unit(apply(H, new Float64Array(cols).fill(1)));
  const unlevelled = (v: Float64Array): Float64Array => {
    const share = dot(v, h);
    return v.map((value, j) => value - share * h[j]);
  };
  const ones = unlevelled(unit(weights));
  if (energy(ones) < 1e-8) return "level";
  const direction = unit(ones);

  // The spike and the step that the constant is most like. H'u holds every spike's product with u, and its running sum every step's.
  const spikes = applyAdjoint(H, direction);
  const steps = cumulative(spikes).subarray(1);
  const peakOf = (values: Float64Array): number =>
    values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 0);
  const spike = peakOf(spikes);
  const step = peakOf(steps);
  const features = [new Float64Array(cols).fill(1, spike, spike + 1), new Float64Array(cols).fill(1, step + 1)];
  const likeness = Math.max(...features.map((x) => dot(unit(unlevelled(apply(H, x))), direction) ** 2));
  // If the constant is all but the whole of y, an x that made it would leave more in the rest.
  const glaring = dot(unit(unlevelled(y)), direction) ** 2 > 0.999;
  return (likeness < HARMLESS && rows > 8) || (glaring && likeness < 0.99 && rows > 4) ? "free" : "zero";
}
