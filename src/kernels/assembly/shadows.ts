// Products with a matrix of tomography. Each pixel has one shadow in each of `layers`: three weights of 16 bits on neighbouring
// rays, and then the first of those rays, counted from its layer's entry of `starts`. The fourth lane is never used.
import { addToQuad, four, fourOf, quad, setQuad, times, timesPlus } from "./quads";
import { word } from "./simd";

function weightsOf(shadow: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_u(shadow));
}

function firstRay(shadow: usize, starts: usize, layer: i32): i32 {
  return word(starts, layer) + <i32>load<u16>(shadow, 6);
}

/** `sums` has a vector for each ray and two before the first, so that no two stores overlap. It starts and ends as zeros. */
export function castShadows(
  pixels: i32,
  layers: i32,
  rays: i32,
  shadow: usize,
  starts: usize,
  scale: f32,
  x: usize,
  sums: usize,
  out: usize,
): void {
  for (let i = 0; i < pixels; i++) {
    const value = fourOf(x, i);
    for (let layer = 0; layer < layers; layer++, shadow += 8)
      addToQuad(sums, 4 * firstRay(shadow, starts, layer) + 8, times(value, weightsOf(shadow)));
  }
  for (let j = 0, at = sums; j < rays; j++, at += 16)
    store<f32>(out + (j << 2), scale * (load<f32>(at, 32) + load<f32>(at, 20) + load<f32>(at, 8)));
  for (let j = 0; j < rays + 2; j++) setQuad(sums, 4 * j, four(0));
}

export function gatherShadows(
  pixels: i32,
  layers: i32,
  shadow: usize,
  starts: usize,
  scale: f32,
  r: usize,
  out: usize,
): void {
  for (let i = 0; i < pixels; i++) {
    let sum = four(0);
    for (let layer = 0; layer < layers; layer++, shadow += 8)
      sum = timesPlus(quad(r, firstRay(shadow, starts, layer)), weightsOf(shadow), sum);
    const total = f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1) + f32x4.extract_lane(sum, 2);
    store<f32>(out + (i << 2), scale * total);
  }
}
