// Arithmetic on two doubles or on four floats, as T says, for the kernels that run in either.
import { BELL, bell as bellOfDoubles, horner } from "./simd";

export function areFloats<T>(): bool {
  return sizeof<T>() === 4;
}

export function add<T>(a: v128, b: v128): v128 {
  return v128.add<T>(a, b);
}
export function sub<T>(a: v128, b: v128): v128 {
  return v128.sub<T>(a, b);
}
export function mul<T>(a: v128, b: v128): v128 {
  return v128.mul<T>(a, b);
}
export function div<T>(a: v128, b: v128): v128 {
  return v128.div<T>(a, b);
}
/** a b + c */
export function mad<T>(a: v128, b: v128, c: v128): v128 {
  return add<T>(mul<T>(a, b), c);
}
export function square<T>(a: v128): v128 {
  return mul<T>(a, a);
}
export function all<T>(value: f64): v128 {
  return areFloats<T>() ? f32x4.splat(<f32>value) : f64x2.splat(value);
}

/** Exchanges each even lane with the odd one after it. */
export function swapped<T>(a: v128): v128 {
  return areFloats<T>() ? v128.shuffle<f32>(a, a, 1, 0, 3, 2) : v128.shuffle<f64>(a, a, 1, 0);
}

/** Takes the even lanes from a, and the odd ones from b. */
export function interleaved<T>(a: v128, b: v128): v128 {
  return areFloats<T>() ? v128.shuffle<f32>(a, b, 0, 5, 2, 7) : v128.shuffle<f64>(a, b, 0, 3);
}

/** In floats, a power of two under this counts as zero, so that products of weights never turn denormal. */
const LEAST_POWER: f32 = -40;

/** exp(-x/2) for x >= 0. In floats it is good to 4e-6, by the Taylor series of 2^f for |f| <= 1/2. */
export function bell<T>(x: v128): v128 {
  if (!areFloats<T>()) return bellOfDoubles(x);
  const power = f32x4.mul(x, f32x4.splat(<f32>BELL));
  // Adding 1.5 * 2^23 leaves the nearest integer in the low bits.
  const rounder = f32x4.splat(12582912);
  const whole = f32x4.add(power, rounder);
  const f = f32x4.sub(power, f32x4.sub(whole, rounder));
  const L: f32 = <f32>Math.LN2;
  const tail = horner(f, horner(f, f32x4.splat((L * L * L * L * L) / 120), (L * L * L * L) / 24), (L * L * L) / 6);
  const series = horner(f, horner(f, horner(f, tail, (L * L) / 2), L), 1);
  return v128.and(i32x4.add(series, i32x4.shl(whole, 23)), f32x4.gt(power, f32x4.splat(LEAST_POWER)));
}
