/** How many of the sorted values are under `bound`. */
export function countBelow(sorted: Float64Array, bound: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const probe = (low + high) >>> 1;
    if (sorted[probe] < bound) low = probe + 1;
    else high = probe;
  }
  return low;
}
