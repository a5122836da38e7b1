// The vector work of Chambolle-Pock on an image. `solvers/images/tv.ts` has the equations, and `kernels/grid.ts` the layout.
// u is two planes, for the differences down and to the right, and is zero where a pixel has no such neighbour.
import { four, minus, over, plus, quad, setQuad, squared, times, timesPlus } from "./quads";

/** z = x - tau D'u */
export function tvDescend(n: i32, width: i32, pitch: i32, x: usize, u: usize, tau: f32, z: usize): void {
  for (let i = 0; i < n; i += 4) {
    const outflow = plus(minus(quad(u, i), quad(u, i - width)), minus(quad(u, pitch + i), quad(u, pitch + i - 1)));
    setQuad(z, i, timesPlus(four(tau), outflow, quad(x, i)));
  }
}

function clipped(value: v128, limit: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, f32x4.neg(limit)), limit);
}

function relaxTo(array: usize, i: i32, target: v128, relaxation: f32): void {
  setQuad(array, i, timesPlus(four(relaxation), minus(target, quad(array, i)), quad(array, i)));
}

/** p = clip(u + sigma D xbar, limits), or else that pair shortened to length 1;  u += relaxation (p - u) */
export function tvAscend(
  n: i32,
  width: i32,
  pitch: i32,
  xbar: usize,
  sigma: f32,
  limits: usize,
  isotropic: bool,
  relaxation: f32,
  u: usize,
): void {
  for (let i = 0; i < n; i += 4) {
    let down = timesPlus(four(sigma), minus(quad(xbar, i + width), quad(xbar, i)), quad(u, i));
    let right = timesPlus(four(sigma), minus(quad(xbar, i + 1), quad(xbar, i)), quad(u, pitch + i));
    if (isotropic) {
      down = times(down, quad(limits, i));
      right = times(right, quad(limits, pitch + i));
      const factor = over(four(1), f32x4.sqrt(f32x4.pmax(four(1), plus(squared(down), squared(right)))));
      down = times(down, factor);
      right = times(right, factor);
    } else {
      down = clipped(down, quad(limits, i));
      right = clipped(right, quad(limits, pitch + i));
    }
    relaxTo(u, i, down, relaxation);
    relaxTo(u, pitch + i, right, relaxation);
  }
}

/** The dual of x >= 0:  c += relaxation (min(c + sigma xbar, 0) - c) */
export function signAscend(n: i32, xbar: usize, sigma: f32, relaxation: f32, c: usize): void {
  for (let i = 0; i < n; i += 4)
    relaxTo(c, i, f32x4.pmin(timesPlus(four(sigma), quad(xbar, i), quad(c, i)), four(0)), relaxation);
}
