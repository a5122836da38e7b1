/**
 * The indices to draw of a long series: in each of `buckets` stretches, the least and the greatest value, so that no
 * spike is lost, and the two ends, so that the cloud keeps its body.
 */
export function thin(values: ArrayLike<number>, buckets: number): number[] {
  const kept: number[] = [];
  const size = Math.ceil(values.length / buckets);
  for (let start = 0; start < values.length; start += size) {
    const last = Math.min(start + size, values.length) - 1;
    let least = start;
    let greatest = start;
    for (let i = start; i <= last; i++) {
      if (values[i] < values[least]) least = i;
      if (values[i] > values[greatest]) greatest = i;
    }
    kept.push(...new Set([start, least, greatest, last].sort((a, b) => a - b)));
  }
  return kept;
}
