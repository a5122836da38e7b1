/** The least `cost` from `low` up. A scan in whole steps finds the right valley, and halving steps find its floor. */
export function minimise(
  cost: (u: number) => number,
  low: number,
  high: number,
  precision: number,
): { at: number; value: number } {
  let best = { at: low, value: Infinity };
  const isLowest = (at: number): boolean => {
    const value = cost(at);
    if (value < best.value) best = { at, value };
    return best.at === at;
  };
  for (let u = low; u <= high; u++) isLowest(u);
  for (let step = 0.5; step > precision; step /= 2) {
    if (!isLowest(best.at + step) && best.at > low) isLowest(best.at - step);
  }
  return best;
}
