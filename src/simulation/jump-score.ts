// How well an estimate finds the places of the jumps.

/** A difference counts as a jump, in the truth and in the estimate alike, if it exceeds this share of sigma0. */
const LEAST_JUMP = 0.1;

/**
 * Returns the F1 score: twice the matches, over the number of true and of estimated jumps. Each true jump is matched to at most
 * one estimated jump, within one place. Without `breakpoints`, the truth may jump anywhere.
 */
export function jumpF1(estimate: Float64Array, truth: Float64Array, sigma0: number, breakpoints?: number[]): number {
  const everywhere = Array.from({ length: truth.length - 1 }, (_, k) => k + 1);
  const jumpsOf = (x: Float64Array, places: number[]): number[] =>
    places.filter((i) => Math.abs(x[i] - x[i - 1]) > LEAST_JUMP * sigma0);
  const wanted = jumpsOf(truth, breakpoints ?? everywhere);
  const called = jumpsOf(estimate, everywhere);
  let matches = 0;
  let next = 0;
  for (const place of wanted) {
    while (called[next] < place - 1) next++;
    if (!(called[next] <= place + 1)) continue;
    matches++;
    next++;
  }
  return wanted.length + called.length > 0 ? (2 * matches) / (wanted.length + called.length) : 1;
}
