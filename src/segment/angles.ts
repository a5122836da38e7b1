// Angles wrap round, so their mean is not their level. No model here allows for that.

import { InputError } from "../base/errors.ts";
import { median } from "../base/statistics.ts";
import { differences } from "../base/vector.ts";

const { abs, PI } = Math;

/** The lowest value and the period of each kind of angle. */
const CIRCLES = [
  [0, 360],
  [-180, 360],
  [0, 2 * PI],
  [-PI, 2 * PI],
];
/** A wrap is a difference that is within this many usual ones of the period. */
const NEAR = 3;
/** One wrap could be a step, and two a blip. */
const FEWEST_WRAPS = 3;

/** Throws if the values stay on a circle, and keep passing from one end of it to the other. */
export function refuseAngles(y: Float64Array): void {
  for (const [lowest, period] of CIRCLES) {
    if (y.some((value) => value < lowest - 1e-3 || value > lowest + period + 1e-3)) continue;
    const steps = differences(y).map(abs);
    const far = steps.filter((step) => step > 0.75 * period);
    if (far.length < FEWEST_WRAPS) continue;
    const usual = median(steps.filter((step) => step < period / 2));
    const wraps = far.filter((step) => period - step < NEAR * usual).length;
    // Values that scatter over the whole range differ by about a period now and then too.
    const between = steps.filter((step) => abs(step - period / 2) < period / 8).length;
    if (wraps >= Math.max(FEWEST_WRAPS, far.length / 2) && between < far.length)
      throw new InputError(
        `its values look like angles that wrap at ${Number((lowest + period).toFixed(2))}; unwrap them first, as with numpy.unwrap`,
      );
  }
}
