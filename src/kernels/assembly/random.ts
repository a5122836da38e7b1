// Bulk draws from four interleaved xoshiro128++ generators, whose 16 words of state sit at `state`.
import { horner, logFloats } from "./simd";

function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

function nextBits(state: usize): v128 {
  const s0 = v128.load(state);
  const s1 = v128.load(state, 16);
  const s3 = v128.load(state, 48);
  const t2 = v128.xor(v128.load(state, 32), s0);
  const t3 = v128.xor(s3, s1);
  v128.store(state, v128.xor(s0, t3));
  v128.store(state, v128.xor(s1, t2), 16);
  v128.store(state, v128.xor(t2, i32x4.shl(s1, 9)), 32);
  v128.store(state, rotate(t3, 11), 48);
  return i32x4.add(rotate(i32x4.add(s0, s3), 7), s0);
}

/** x, negated where the top bit of `bits` is set. */
function withSign(x: v128, bits: v128): v128 {
  return v128.xor(x, v128.and(bits, i32x4.splat(1 << 31)));
}

/** Fills `count` floats, rounded up to a multiple of 8, with N(0, std^2) by the Box-Muller transform. */
export function fillGaussian(state: usize, out: usize, count: i32, std: f32): void {
  for (let i = 0; i < count; i += 8) {
    const radial = nextBits(state);
    const odd = v128.or(i32x4.shr_u(radial, 1), i32x4.splat(1));
    const uniform = f32x4.mul(f32x4.convert_i32x4_s(odd), f32x4.splat(1.0 / 2147483648.0));
    const radius = f32x4.sqrt(f32x4.mul(logFloats(uniform), f32x4.splat(-2 * std * std)));
    // The angle is 2 h, with h uniform on (-pi/4, pi/4); a spare bit mirrors it to the other half of the circle.
    const h = f32x4.mul(f32x4.convert_i32x4_s(nextBits(state)), f32x4.splat(<f32>(Math.PI / 4 / 2147483648.0)));
    const h2 = f32x4.mul(h, h);
    const sin = f32x4.mul(h, horner(h2, horner(h2, horner(h2, f32x4.splat(-1.0 / 5040), 1.0 / 120), -1.0 / 6), 1));
    const cos = horner(h2, horner(h2, horner(h2, horner(h2, f32x4.splat(1.0 / 40320), -1.0 / 720), 1.0 / 24), -0.5), 1);
    const twoSin = f32x4.add(sin, sin);
    const cosine = f32x4.sub(f32x4.splat(1), f32x4.mul(twoSin, sin));
    v128.store(out + ((<usize>i) << 2), f32x4.mul(radius, f32x4.mul(twoSin, cos)));
    v128.store(out + ((<usize>i) << 2), withSign(f32x4.mul(radius, cosine), i32x4.shl(radial, 31)), 16);
  }
}

/** Fills `count` floats, rounded up to a multiple of 4, with +size or -size. */
export function fillSigns(state: usize, out: usize, count: i32, size: f32): void {
  for (let i = 0; i < count; i += 4) v128.store(out + ((<usize>i) << 2), withSign(f32x4.splat(size), nextBits(state)));
}
