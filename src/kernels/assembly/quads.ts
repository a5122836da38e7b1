// Arithmetic on four floats, in which images are worked on. Their arrays are padded with zeros to whole vectors.

export function plus(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}
export function minus(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}
export function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}
export function over(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}
/** a b + c */
export function timesPlus(a: v128, b: v128, c: v128): v128 {
  return plus(times(a, b), c);
}
export function squared(a: v128): v128 {
  return times(a, a);
}
export function four(value: f32): v128 {
  return f32x4.splat(value);
}
export function sumOf(a: v128): f32 {
  const halves = plus(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** Entries i to i + 3 of an array of floats. */
export function quad(array: usize, i: i32): v128 {
  return v128.load(array + (i << 2));
}
export function setQuad(array: usize, i: i32, value: v128): void {
  v128.store(array + (i << 2), value);
}
export function addToQuad(array: usize, i: i32, value: v128): void {
  setQuad(array, i, plus(quad(array, i), value));
}
/** Entry i, in all four lanes. */
export function fourOf(array: usize, i: i32): v128 {
  return v128.load32_splat(array + (i << 2));
}

/** Writes the transpose of a block of 4 x 4, whose rows are a to d. */
export function setTransposed(out: usize, i: i32, stride: i32, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  setQuad(out, i, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  setQuad(out, i + stride, v128.shuffle<f64>(abLow, cdLow, 1, 3));
  setQuad(out, i + 2 * stride, v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
  setQuad(out, i + 3 * stride, v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
}

/** out = alpha a + beta b */
export function combineFloats(n: i32, alpha: f32, a: usize, beta: f32, b: usize, out: usize): void {
  for (let i = 0; i < n; i += 4) setQuad(out, i, timesPlus(four(alpha), quad(a, i), times(four(beta), quad(b, i))));
}

/** out = a b, entry by entry */
export function multiplyFloats(n: i32, a: usize, b: usize, out: usize): void {
  for (let i = 0; i < n; i += 4) setQuad(out, i, times(quad(a, i), quad(b, i)));
}

export function dotFloats(n: i32, a: usize, b: usize): f32 {
  let even = four(0);
  let odd = even;
  for (let i = 0; i < n; i += 8) {
    even = timesPlus(quad(a, i), quad(b, i), even);
    odd = timesPlus(quad(a, i + 4), quad(b, i + 4), odd);
  }
  return sumOf(plus(even, odd));
}

/** Writes just the `count` entries of each row. */
export function copyRows(rows: i32, count: i32, from: usize, fromStride: i32, to: usize, toStride: i32): void {
  for (let row = 0; row < rows; row++, from += fromStride << 2, to += toStride << 2) {
    let i = 0;
    for (; i + 3 < count; i += 4) setQuad(to, i, quad(from, i));
    for (; i < count; i++) store<f32>(to + (i << 2), load<f32>(from + (i << 2)));
  }
}

export function widen(n: i32, floats: usize, scale: f64, offset: f64, doubles: usize): void {
  for (let i = 0; i < n; i += 2) {
    const wide = f64x2.promote_low_f32x4(v128.load64_zero(floats + (i << 2)));
    v128.store(doubles + (i << 3), f64x2.add(f64x2.mul(wide, f64x2.splat(scale)), f64x2.splat(offset)));
  }
}
