import { four, fourOf, quad, setTransposed, timesPlus } from "./quads";
import { word } from "./simd";

/**
 * out = (U x)', for a banded U. Its rows come in fours, which weigh `taps` rows of x from their entry of `starts` on; the
 * weights are stored tap by tap. Doing this twice gives U x V'.
 */
export function mixRows(
  rows: i32,
  columns: i32,
  taps: i32,
  starts: usize,
  weights: usize,
  x: usize,
  stride: i32,
  out: usize,
  outStride: i32,
): void {
  for (let row = 0; row < rows; row += 4) {
    for (let column = 0; column < columns; column += 4) {
      let a = four(0);
      let b = a;
      let c = a;
      let d = a;
      let at = word(starts, row >> 2) * stride + column;
      for (let k = row * taps; k < (row + 4) * taps; k += 4, at += stride) {
        a = timesPlus(fourOf(weights, k), quad(x, at), a);
        b = timesPlus(fourOf(weights, k + 1), quad(x, at), b);
        c = timesPlus(fourOf(weights, k + 2), quad(x, at), c);
        d = timesPlus(fourOf(weights, k + 3), quad(x, at), d);
      }
      setTransposed(out, column * outStride + row, outStride, a, b, c, d);
    }
  }
}
