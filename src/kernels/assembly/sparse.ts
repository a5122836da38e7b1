// Products with a sparse matrix whose entries are all +-scale. An entry is an index into (v, -v), so it needs no multiplication.
import { entry, setEntry, word } from "./simd";

/** out_j = scale times the sum of signed[indices[k]], for k from starts[j] up to starts[j+1]. */
export function sumSelected(n: i32, starts: usize, indices: usize, signed: usize, scale: f64, out: usize): void {
  for (let j = 0, k = 0; j < n; j++) {
    const end = word(starts, j + 1);
    let a: f64 = 0;
    let b: f64 = 0;
    for (; k + 3 < end; k += 4) {
      const at = indices + (k << 2);
      a += entry(signed, load<i32>(at)) + entry(signed, load<i32>(at, 4));
      b += entry(signed, load<i32>(at, 8)) + entry(signed, load<i32>(at, 12));
    }
    for (; k < end; k++) a += entry(signed, word(indices, k));
    setEntry(out, j, scale * (a + b));
  }
}
