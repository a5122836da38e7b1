// Arithmetic on pairs of doubles. AssemblyScript has no operators for vectors.

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}
export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}
/** a b + c */
export function mad(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}
export function square(a: v128): v128 {
  return mul(a, a);
}
export function both(value: f64): v128 {
  return f64x2.splat(value);
}
export function total(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

/** Entries i and i + 1 of an array of doubles. */
export function pair(array: usize, i: i32): v128 {
  return v128.load(array + (i << 3));
}
export function setPair(array: usize, i: i32, value: v128): void {
  v128.store(array + (i << 3), value);
}
export function entry(array: usize, i: i32): f64 {
  return load<f64>(array + (i << 3));
}
export function setEntry(array: usize, i: i32, value: f64): void {
  store<f64>(array + (i << 3), value);
}

/** exp(-x/2) for x >= 0, to 1e-13. It levels off at exp(-300), so that products of weights never turn denormal. */
export function bell(x: v128): v128 {
  const rounder = both(6755399441055744.0); // 1.5 * 2^52: adding it leaves the nearest integer in the low bits
  const power = mul(f64x2.pmin(x, both(600)), both(-0.5 * Math.LOG2E));
  const whole = add(power, rounder);
  const r = mul(sub(power, sub(whole, rounder)), both(Math.LN2));
  // The Taylor series of exp(r), |r| <= ln(2)/2, grouped for short dependency chains.
  const r2 = square(r);
  const r4 = square(r2);
  const low = mad(r2, mad(r, both(1.0 / 6), both(0.5)), add(r, both(1)));
  const middle = mad(r2, mad(r, both(1.0 / 5040), both(1.0 / 720)), mad(r, both(1.0 / 120), both(1.0 / 24)));
  const high = mad(r2, both(1.0 / 3628800), mad(r, both(1.0 / 362880), both(1.0 / 40320)));
  return i64x2.add(mad(r4, mad(r4, high, middle), low), i64x2.shl(whole, 52));
}

/** a b + c on four floats, with a scalar c. */
export function horner(a: v128, b: v128, c: f32): v128 {
  return f32x4.add(f32x4.mul(a, b), f32x4.splat(c));
}

/** ln x on four positive floats: x = 2^k m with m near 1, and ln m = 2 atanh((m-1)/(m+1)). */
export function logFloats(x: v128): v128 {
  const k = i32x4.shr_s(i32x4.sub(x, f32x4.splat(<f32>Math.SQRT1_2)), 23);
  const m = i32x4.sub(x, i32x4.shl(k, 23));
  const z = f32x4.div(f32x4.sub(m, f32x4.splat(1)), f32x4.add(m, f32x4.splat(1)));
  const z2 = f32x4.mul(z, z);
  const series = horner(z2, horner(z2, horner(z2, f32x4.splat(2.0 / 7), 2.0 / 5), 2.0 / 3), 2);
  return f32x4.add(f32x4.mul(z, series), f32x4.mul(f32x4.convert_i32x4_s(k), f32x4.splat(<f32>Math.LN2)));
}
