// Tells the column that says when or where each measurement was taken from the columns that were measured.

import { InputError } from "../../base/errors.ts";
import { median } from "../../base/statistics.ts";
import { differences } from "../../base/vector.ts";

const NAMED =
  /^(t|x|z|s|ms|sec(ond)?s?|min(ute)?s?|hours?|days?|years?|elapsed|depth|md|tvd|height|altitude|dist(ance)?|pos(ition)?|lag|offset|sample|frame|pixel|channel|index|freq(uency)?|wave(length|number)|energy|angle|age)(?![a-z])/i;
/** The names of columns that can only be an axis. A depth or a position may instead be what was measured. */
const CLOCK = /^(time|times|timestamp|date)(?![a-z])/i;

const stepsOf = (values: Float64Array): Float64Array => differences(values.filter((value) => !Number.isNaN(value)));

/** The first step that goes against the others, or -1. */
function turnOf(steps: Float64Array): number {
  const way = Math.sign(steps.find((step) => step !== 0) ?? 0);
  return way === 0 ? 0 : steps.findIndex((step) => way * step < 0);
}

const runsOneWay = (values: Float64Array): boolean => {
  const steps = stepsOf(values);
  return turnOf(steps) < 0 && !steps.includes(0);
};

/** The typical step of an axis, and the most that any step differs from it, as a share. */
export function spacingOf(places: Float64Array): { step: number; unevenness: number } {
  const steps = stepsOf(places);
  const step = median(steps);
  return { step, unevenness: steps.reduce((most, other) => Math.max(most, Math.abs(other / step - 1)), 0) };
}

/** Fewer values run one way by chance, and steps that differ by less are even but for rounding. */
const LEAST_TELLING = 8;
const ROUNDING = 0.01;

/**
 * An axis never turns back. It also has an axis's name, or comes first and is evenly spaced or alone in running one way.
 * With `strict`, a clock that turns back is refused.
 */
export function isAxis(
  { name, real }: { name: string; real: Float64Array },
  place: number,
  all: { real: Float64Array }[],
  strict: boolean,
): boolean {
  const steps = stepsOf(real);
  const turn = turnOf(steps);
  if (strict && CLOCK.test(name) && turn > 0)
    throw new InputError(
      `its column "${name}" turns back after ${turn + 1} rows, so the file may hold several records; give one, or name the signals with --column`,
    );
  if (turn >= 0) return false;
  if (CLOCK.test(name) || (NAMED.test(name) && median(steps) !== 0)) return true;
  if (place > 0 || !runsOneWay(real)) return false;
  const even = steps.length > 1 && spacingOf(real).unevenness < ROUNDING;
  return even || (real.length >= LEAST_TELLING && !all.slice(1).some((other) => runsOneWay(other.real)));
}
