// A vector of doubles against a list of `count` vectors, which lie `step` bytes apart and hold floats or doubles.
// Four of the list are read at a time, so the one vector is read and written a quarter as often. n is even.
import { add, both, entry, mad, mul, pair, setEntry, setPair, total, widened } from "./simd";

/** Past the end of the list, its last vector stands in. */
function vectorAt(list: usize, step: usize, count: i32, k: i32): usize {
  return list + step * <usize>min(k, count - 1);
}

function addDots<T>(n: i32, list: usize, step: usize, count: i32, x: usize, dots: usize): void {
  for (let k = 0; k < count; k += 4) {
    const a = vectorAt(list, step, count, k);
    const b = vectorAt(list, step, count, k + 1);
    const c = vectorAt(list, step, count, k + 2);
    const d = vectorAt(list, step, count, k + 3);
    let withA = both(0);
    let withB = withA;
    let withC = withA;
    let withD = withA;
    for (let i = 0; i < n; i += 2) {
      const own = pair(x, i);
      withA = mad(own, widened<T>(a, i), withA);
      withB = mad(own, widened<T>(b, i), withB);
      withC = mad(own, widened<T>(c, i), withC);
      withD = mad(own, widened<T>(d, i), withD);
    }
    setEntry(dots, k, entry(dots, k) + total(withA));
    setEntry(dots, k + 1, entry(dots, k + 1) + total(withB));
    setEntry(dots, k + 2, entry(dots, k + 2) + total(withC));
    setEntry(dots, k + 3, entry(dots, k + 3) + total(withD));
  }
}

function addWeighted<T>(n: i32, list: usize, step: usize, count: i32, x: usize, weights: usize): void {
  for (let k = 0; k < count; k += 4) {
    const a = vectorAt(list, step, count, k);
    const b = vectorAt(list, step, count, k + 1);
    const c = vectorAt(list, step, count, k + 2);
    const d = vectorAt(list, step, count, k + 3);
    const ofA = both(entry(weights, k));
    const ofB = both(entry(weights, k + 1));
    const ofC = both(entry(weights, k + 2));
    const ofD = both(entry(weights, k + 3));
    for (let i = 0; i < n; i += 2) {
      const first = mad(ofA, widened<T>(a, i), mul(ofB, widened<T>(b, i)));
      const second = mad(ofC, widened<T>(c, i), mul(ofD, widened<T>(d, i)));
      setPair(x, i, add(pair(x, i), add(first, second)));
    }
  }
}

/** dots[k] += (vector k) . x. Up to three entries after those of `dots` are spoilt. */
export function listDots(n: i32, list: usize, step: usize, count: i32, single: bool, x: usize, dots: usize): void {
  if (single) addDots<f32>(n, list, step, count, x, dots);
  else addDots<f64>(n, list, step, count, x, dots);
}

/** x += sum of weights[k] (vector k). Three zeros must follow the weights. */
export function listCombine(
  n: i32,
  list: usize,
  step: usize,
  count: i32,
  single: bool,
  x: usize,
  weights: usize,
): void {
  if (single) addWeighted<f32>(n, list, step, count, x, weights);
  else addWeighted<f64>(n, list, step, count, x, weights);
}
