// The vector work of steertv's ADMM. `solvers/steer/fit.ts` has the equations, and `kernels/grid.ts` the layout.
// A set of differences is four planes: down, right, and the two diagonals of the cell whose top left is the pixel.
// `links` is two planes, which are 1 where a pixel has a neighbour below, and to its right.
import { addToQuad, four, minus, over, plus, quad, setQuad, squared, sumOf, times, timesPlus } from "./quads";

const TINY: f32 = 1e-30;

function down(x: usize, i: i32, width: i32, links: usize): v128 {
  return times(quad(links, i), minus(quad(x, i + width), quad(x, i)));
}
function right(x: usize, i: i32, pitch: i32, links: usize): v128 {
  return times(quad(links, pitch + i), minus(quad(x, i + 1), quad(x, i)));
}
function diagonal(x: usize, i: i32, to: i32, from: i32, pitch: i32, links: usize): v128 {
  return times(times(quad(links, i), quad(links, pitch + i)), minus(quad(x, i + to), quad(x, i + from)));
}

/** tw / max(tw + round m, |d|), with w = knee / (knee + m). */
function shrinkage(length: v128, m: v128, t: f32, knee: f32, round: f32): v128 {
  const widened = plus(four(knee), m);
  const top = four(t * knee);
  return over(top, f32x4.pmax(timesPlus(times(four(round), m), widened, top), times(length, widened)));
}
function modulus(re: v128, im: v128, complex: bool): v128 {
  return complex ? f32x4.sqrt(plus(squared(re), squared(im))) : f32x4.abs(re);
}

/**
 * g = d tw / max(tw + round m, |d|), with the diagonals turned to lie across and along the edge. `edges` is the four planes
 * of m, and then the cosine and sine of that turn. The imaginary part of a complex d follows its real part.
 */
export function steerShrink(
  n: i32,
  pitch: i32,
  complex: bool,
  d: usize,
  edges: usize,
  t: f32,
  knee: f32,
  round: f32,
  g: usize,
): void {
  const im = complex ? 4 * pitch : 0;
  for (let i = 0; i < pitch + n; i += 4) {
    const factor = shrinkage(modulus(quad(d, i), quad(d, im + i), complex), quad(edges, i), t, knee, round);
    setQuad(g, i, times(factor, quad(d, i)));
    setQuad(g, im + i, times(factor, quad(d, im + i)));
  }
  for (let p = 2 * pitch, q = 3 * pitch; p < 2 * pitch + n; p += 4, q += 4) {
    const cos = quad(edges, p + 2 * pitch);
    const sin = quad(edges, q + 2 * pitch);
    const acrossRe = timesPlus(cos, quad(d, p), times(sin, quad(d, q)));
    const acrossIm = timesPlus(cos, quad(d, im + p), times(sin, quad(d, im + q)));
    const alongRe = minus(times(cos, quad(d, q)), times(sin, quad(d, p)));
    const alongIm = minus(times(cos, quad(d, im + q)), times(sin, quad(d, im + p)));
    const across = shrinkage(modulus(acrossRe, acrossIm, complex), quad(edges, p), t, knee, round);
    const along = shrinkage(modulus(alongRe, alongIm, complex), quad(edges, q), t, knee, round);
    turnBack(g, p, q, cos, sin, times(across, acrossRe), times(along, alongRe));
    if (complex) turnBack(g, im + p, im + q, cos, sin, times(across, acrossIm), times(along, alongIm));
  }
}

function turnBack(g: usize, p: i32, q: i32, cos: v128, sin: v128, across: v128, along: v128): void {
  setQuad(g, p, minus(times(cos, across), times(sin, along)));
  setQuad(g, q, timesPlus(cos, along, times(sin, across)));
}

/** What pixel i receives from one plane of differences, which run from `from` to `to` past their pixel. */
function inflow(d: usize, i: i32, to: i32, from: i32): v128 {
  return minus(quad(d, i - to), quad(d, i - from));
}
function straightInflow(d: usize, i: i32, width: i32, pitch: i32): v128 {
  return plus(inflow(d, i, width, 0), inflow(d, pitch + i, 1, 0));
}
function diagonalInflow(d: usize, i: i32, width: i32, pitch: i32): v128 {
  return plus(inflow(d, 2 * pitch + i, width + 1, 0), inflow(d, 3 * pitch + i, width, 1));
}

/** r += D' share (d - 2 g), for the shares a of straight differences and b of diagonal ones. */
export function steerPull(n: i32, width: i32, pitch: i32, d: usize, g: usize, a: f32, b: f32, r: usize): void {
  for (let i = 0; i < n; i += 4) {
    const straight = timesPlus(four(-2), straightInflow(g, i, width, pitch), straightInflow(d, i, width, pitch));
    const slanted = timesPlus(four(-2), diagonalInflow(g, i, width, pitch), diagonalInflow(d, i, width, pitch));
    addToQuad(r, i, timesPlus(four(a), straight, times(four(b), slanted)));
  }
}

/** The excess of p over those of its two neighbours along a row that it has. */
function overSides(own: v128, p: usize, i: i32, toLeft: v128, toRight: v128): v128 {
  return timesPlus(toLeft, minus(own, quad(p, i - 1)), times(toRight, minus(own, quad(p, i + 1))));
}

/** q = mu q + (D' share D + shift) p. Returns p'q. */
export function steerNormal(
  n: i32,
  width: i32,
  pitch: i32,
  links: usize,
  p: usize,
  a: f32,
  b: f32,
  shift: f32,
  mu: f32,
  q: usize,
): f32 {
  let product = four(0);
  for (let i = 0; i < n; i += 4) {
    const own = quad(p, i);
    const toLeft = quad(links, pitch + i - 1);
    const toRight = quad(links, pitch + i);
    const toAbove = quad(links, i - width);
    const toBelow = quad(links, i);
    const upright = timesPlus(toAbove, minus(own, quad(p, i - width)), times(toBelow, minus(own, quad(p, i + width))));
    const straight = plus(upright, overSides(own, p, i, toLeft, toRight));
    const upper = times(toAbove, overSides(own, p, i - width, toLeft, toRight));
    const slanted = timesPlus(toBelow, overSides(own, p, i + width, toLeft, toRight), upper);
    const rest = timesPlus(four(mu), quad(q, i), times(four(shift), own));
    const result = timesPlus(four(a), straight, timesPlus(four(b), slanted, rest));
    setQuad(q, i, result);
    product = timesPlus(own, result, product);
  }
  return sumOf(product);
}

/** x += size p and r -= size q, as in conjugate gradients. Returns |r|^2. */
export function conjugateStep(n: i32, size: f32, p: usize, q: usize, x: usize, r: usize): f32 {
  let energy = four(0);
  for (let i = 0; i < n; i += 4) {
    addToQuad(x, i, times(four(size), quad(p, i)));
    const left = minus(quad(r, i), times(four(size), quad(q, i)));
    setQuad(r, i, left);
    energy = timesPlus(left, left, energy);
  }
  return sumOf(energy);
}

function relaxOne(d: usize, g: usize, i: i32, difference: v128, relaxation: f32): void {
  addToQuad(d, i, times(four(relaxation), plus(minus(difference, quad(d, i)), quad(g, i))));
}

/** d += relaxation (D x - d + g) */
export function steerRelax(
  n: i32,
  width: i32,
  pitch: i32,
  links: usize,
  x: usize,
  g: usize,
  relaxation: f32,
  d: usize,
): void {
  for (let i = 0; i < n; i += 4) {
    relaxOne(d, g, i, down(x, i, width, links), relaxation);
    relaxOne(d, g, pitch + i, right(x, i, pitch, links), relaxation);
    relaxOne(d, g, 2 * pitch + i, diagonal(x, i, width + 1, 0, pitch, links), relaxation);
    relaxOne(d, g, 3 * pitch + i, diagonal(x, i, width, 1, pitch, links), relaxation);
  }
}

/** r += weight |c| */
export function signPull(n: i32, c: usize, weight: f32, r: usize): void {
  for (let i = 0; i < n; i += 4) addToQuad(r, i, times(four(weight), f32x4.abs(quad(c, i))));
}

/** c += relaxation (x - max(c, 0)) */
export function signRelax(n: i32, x: usize, relaxation: f32, c: usize): void {
  for (let i = 0; i < n; i += 4)
    addToQuad(c, i, times(four(relaxation), minus(quad(x, i), f32x4.pmax(quad(c, i), four(0)))));
}

/** Adds the squares of D x to four planes, and the product of its diagonals to a fifth. */
export function addSquares(n: i32, width: i32, pitch: i32, links: usize, x: usize, edges: usize): void {
  for (let i = 0; i < n; i += 4) {
    const p = diagonal(x, i, width + 1, 0, pitch, links);
    const q = diagonal(x, i, width, 1, pitch, links);
    addToQuad(edges, i, squared(down(x, i, width, links)));
    addToQuad(edges, pitch + i, squared(right(x, i, pitch, links)));
    addToQuad(edges, 2 * pitch + i, squared(p));
    addToQuad(edges, 3 * pitch + i, squared(q));
    addToQuad(edges, 4 * pitch + i, times(p, q));
  }
}

/** Takes square roots in place, and returns their sum. */
export function takeRoots(n: i32, values: usize): f32 {
  let sum = four(0);
  for (let i = 0; i < n; i += 4) {
    setQuad(values, i, f32x4.sqrt(quad(values, i)));
    sum = plus(sum, quad(values, i));
  }
  return sumOf(sum);
}

/** [1, 2, 1] / 4 over pixels `gap` apart, with the border repeated. `link` is the plane of links that way. */
export function smoothAlong(n: i32, gap: i32, link: usize, x: usize, out: usize): void {
  for (let i = 0; i < n; i += 4) {
    const ahead = times(quad(link, i), minus(quad(x, i + gap), quad(x, i)));
    const both = timesPlus(quad(link, i - gap), minus(quad(x, i - gap), quad(x, i)), ahead);
    setQuad(out, i, timesPlus(four(0.25), both, quad(x, i)));
  }
}

/** Turns the diagonals' 2 x 2 outer product, in planes 2 to 4, into the roots of its eigenvalues and the rotation to its eigenvectors. */
export function findAxes(n: i32, pitch: i32, edges: usize): void {
  for (let i = 2 * pitch; i < 2 * pitch + n; i += 4) {
    const trace = plus(quad(edges, i), quad(edges, i + pitch));
    const excess = plus(minus(quad(edges, i), quad(edges, i + pitch)), four(1e-15));
    const cross = times(four(2), quad(edges, i + 2 * pitch));
    const gap = f32x4.sqrt(plus(plus(squared(excess), squared(cross)), four(TINY)));
    const half = times(four(0.5), over(excess, gap));
    const sin = f32x4.sqrt(f32x4.pmax(minus(four(0.5), half), four(0)));
    setQuad(edges, i, f32x4.sqrt(times(four(0.5), plus(trace, gap))));
    setQuad(edges, i + pitch, f32x4.sqrt(times(four(0.5), f32x4.pmax(minus(trace, gap), four(0)))));
    setQuad(edges, i + 2 * pitch, f32x4.sqrt(f32x4.pmax(plus(four(0.5), half), four(0))));
    setQuad(edges, i + 3 * pitch, v128.or(sin, v128.and(cross, i32x4.splat(1 << 31))));
  }
}
