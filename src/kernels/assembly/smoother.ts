// A Kalman filter and its backward pass, for x_i = z_i' state + noise of variance white scale_i^2 / weight_i, with
// z_i = (1, scale_i, scale_i, ...) and state <- transition state + shocks. Entry 0 of the state is the level, and the rest
// are waves. The backward pass gives the score r and the information N of a shock to the state (de Jong and Penzer, 1998).
//
// Vectors are padded with zeros to a ROW of 8 entries, and matrices have one ROW for each of their `size` rows.
import { add, bell, both, div, entry, greater, mad, mul, pair, setEntry, setPair, square, sub, total } from "./simd";

const ROW: usize = 64;
/** The places in `model`: two matrices of constants, then the working matrix and vectors. */
const SHOCKS: usize = 0;
const DECAY: usize = 8 * ROW;
const MATRIX: usize = 16 * ROW;
const TRANSITION: usize = 24 * ROW;
const VECTOR: usize = 25 * ROW;
const PRODUCT: usize = 26 * ROW;
const Z: usize = 27 * ROW;

/** The bytes of a vector's entries, in whole pairs. */
function widthOf(size: i32): usize {
  return (<usize>((size + 1) >> 1)) << 4;
}

/** The pair of z at this offset. In the padding it meets only zeros. */
function zAt(offset: usize, g: f64): v128 {
  return offset === 0 ? f64x2(1, g) : both(g);
}

/**
 * Filters from the state in VECTOR and its covariance P in MATRIX, and leaves them updated. With the innovation v and
 * its variance F, writes the gain k = P z / F, v / F to `score`, and 1 / F to `information`.
 */
export function filterForward(
  start: i32,
  end: i32,
  size: i32,
  model: usize,
  white: f64,
  x: usize,
  weights: usize,
  scale: usize,
  gains: usize,
  score: usize,
  information: usize,
): void {
  const width = widthOf(size);
  const height = <usize>size * ROW;
  for (let i = start; i < end; i++) {
    const g = entry(scale, i);
    let spread = both(0);
    let predicted = spread;
    for (let c: usize = 0; c < width; c += 16) {
      let waves = both(0);
      for (let row = ROW; row < height; row += ROW) waves = add(waves, v128.load(model + c + row, MATRIX));
      const Pz = mad(both(g), waves, v128.load(model + c, MATRIX));
      v128.store(model + c, Pz, PRODUCT);
      spread = mad(zAt(c, g), Pz, spread);
      predicted = mad(zAt(c, g), v128.load(model + c, VECTOR), predicted);
    }
    const precision = 1 / (total(spread) + (white * g * g) / entry(weights, i));
    const v = entry(x, i) - total(predicted);
    setEntry(score, i, v * precision);
    setEntry(information, i, precision);
    // P <- decay (P - P z z'P / F) + shocks, entry by entry. The order of the products keeps it exactly symmetric.
    for (let c: usize = 0; c < width; c += 16) {
      const Pz = v128.load(model + c, PRODUCT);
      const k = mul(Pz, both(precision));
      v128.store(gains + <usize>i * width + c, k);
      v128.store(
        model + c,
        mul(v128.load(model + c, TRANSITION), mad(k, both(v), v128.load(model + c, VECTOR))),
        VECTOR,
      );
      for (let at = model + c, b = model; at < model + height; at += ROW, b += 8) {
        const rest = sub(v128.load(at, MATRIX), mul(mul(Pz, v128.load64_splat(b, PRODUCT)), both(precision)));
        v128.store(at, mad(v128.load(at, DECAY), rest, v128.load(at, SHOCKS)), MATRIX);
      }
    }
  }
}

/**
 * Runs the backward pass, after `filterForward`:  u = v/F - k'r;  r += u z;  N += z m' + m z', with m = (1/F + k'N k) z / 2 -
 * N k. Writes the level's entries of r and N to `score` and `information`, and u to `misfit`.
 */
export function smoothBackward(
  start: i32,
  end: i32,
  size: i32,
  model: usize,
  scale: usize,
  gains: usize,
  score: usize,
  information: usize,
  misfit: usize,
): void {
  const width = widthOf(size);
  const height = <usize>size * ROW;
  for (let c: usize = 0; c < width; c += 16) {
    v128.store(model + c, both(0), VECTOR);
    for (let at = model + c; at < model + height; at += ROW) v128.store(at, both(0), MATRIX);
  }
  for (let i = end - 1; i >= start; i--) {
    const g = entry(scale, i);
    const k = gains + <usize>i * width;
    let kr = both(0);
    let kNk = kr;
    for (let c: usize = 0; c < width; c += 16) {
      let Nk = both(0);
      for (let at = model + c, b = k; at < model + height; at += ROW, b += 8)
        Nk = mad(v128.load(at, MATRIX), v128.load64_splat(b), Nk);
      v128.store(model + c, Nk, PRODUCT);
      kr = mad(v128.load(k + c), v128.load(model + c, VECTOR), kr);
      kNk = mad(v128.load(k + c), Nk, kNk);
    }
    const u = entry(score, i) - total(kr);
    const half = both((entry(information, i) + total(kNk)) / 2);
    for (let c: usize = 0; c < width; c += 16) {
      const z = zAt(c, g);
      v128.store(model + c, z, Z);
      v128.store(model + c, sub(mul(half, z), v128.load(model + c, PRODUCT)), PRODUCT);
      v128.store(
        model + c,
        mul(v128.load(model + c, TRANSITION), mad(both(u), z, v128.load(model + c, VECTOR))),
        VECTOR,
      );
    }
    for (let c: usize = 0; c < width; c += 16) {
      const z = v128.load(model + c, Z);
      const m = v128.load(model + c, PRODUCT);
      for (let at = model + c, b = model; at < model + height; at += ROW, b += 8) {
        const change = mad(z, v128.load64_splat(b, PRODUCT), mul(m, v128.load64_splat(b, Z)));
        v128.store(at, mul(v128.load(at, DECAY), add(v128.load(at, MATRIX), change)), MATRIX);
      }
    }
    setEntry(score, i, load<f64>(model, VECTOR));
    setEntry(information, i, max(load<f64>(model, MATRIX), 0));
    setEntry(misfit, i, u);
  }
}

/**
 * The Bayes factor of a step of variance s at each place from `first` to `last`: exp(e/2) / sqrt(1 + s N), with
 * e = s r^2 / (1 + s N). Writes them over exp(the largest e/2) to `out`, and returns that largest e/2.
 */
export function stepFactors(first: i32, last: i32, s: f64, score: usize, information: usize, out: usize): f64 {
  let most = both(0);
  // An odd count repeats its last place.
  setEntry(score, last + 1, entry(score, last));
  setEntry(information, last + 1, entry(information, last));
  for (let k = first; k <= last; k += 2) {
    const e = div(mul(both(s), square(pair(score, k))), mad(both(s), pair(information, k), both(1)));
    setPair(out, k, e);
    most = f64x2.pmax(most, e);
  }
  most = both(greater(most));
  for (let k = first; k <= last; k += 2)
    setPair(out, k, div(bell(sub(most, pair(out, k))), f64x2.sqrt(mad(both(s), pair(information, k), both(1)))));
  return greater(most) / 2;
}
