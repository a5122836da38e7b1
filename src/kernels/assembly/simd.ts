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
export function greater(a: v128): f64 {
  return max(f64x2.extract_lane(a, 0), f64x2.extract_lane(a, 1));
}
export function total(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

export function clip(value: v128, lambda: f64): v128 {
  return f64x2.pmin(f64x2.pmax(value, both(-lambda)), both(lambda));
}

/** Entries i and i + 1 of an array of doubles. */
export function pair(array: usize, i: i32): v128 {
  return v128.load(array + (i << 3));
}
/** Entries i and i + 1 of an array of floats or doubles, as doubles. */
export function widened<T>(array: usize, i: i32): v128 {
  return sizeof<T>() === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(array + (i << 2))) : pair(array, i);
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

export function addToPair(array: usize, i: i32, value: v128): void {
  setPair(array, i, add(pair(array, i), value));
}
/** Entry i, in both lanes. */
export function twice(array: usize, i: i32): v128 {
  return v128.load64_splat(array + (i << 3));
}
/** Entry i of an array of 32-bit integers. */
export function word(array: usize, i: i32): i32 {
  return load<i32>(array + (i << 2));
}

/** The factor that turns x into the power of two in exp(-x/2). */
export const BELL: f64 = -0.5 * Math.LOG2E;

/** Adding 1.5 * 2^52 leaves the nearest integer in the low bits. */
export const ROUNDER: f64 = 6755399441055744.0;

/**
 * 2^power for power under 1000, or its logistic with no further division, to 1e-14. It levels off at 2^-430, so that products of weights never
 * turn denormal. 2^f = (even + odd) / (even - odd) for |f| <= 1/2, the Pade approximant of degree five.
 */
function exponential(power: v128, odds: v128, asLogistic: bool): v128 {
  const bounded = f64x2.pmax(power, both(-430));
  const rounder = both(ROUNDER);
  const whole = add(bounded, rounder);
  const f = sub(bounded, sub(whole, rounder));
  const f2 = square(f);
  const L2: f64 = Math.LN2 * Math.LN2;
  const even = mad(f2, mad(f2, both(30 / Math.LN2), both(3360 / (L2 * Math.LN2))), both(30240 / (L2 * L2 * Math.LN2)));
  const odd = mul(f, mad(f2, add(f2, both(420 / L2)), both(15120 / (L2 * L2))));
  const top = i64x2.add(add(even, odd), i64x2.shl(whole, 52));
  const bottom = sub(even, odd);
  return asLogistic ? div(bottom, mad(odds, top, bottom)) : div(top, bottom);
}

export function exp2(power: v128): v128 {
  return exponential(power, power, false);
}

/** 1 / (1 + odds 2^power) */
export function logistic(odds: v128, power: v128): v128 {
  return exponential(power, odds, true);
}

/** exp(-x/2) for x >= 0. */
export function bell(x: v128): v128 {
  return exp2(mul(x, both(BELL)));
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
