// ssAMP-BGFD's node on a grid, two pixels at a time: rho's Gaussian times, for each of some neighbours,
//   (1-q) N(x; m, v) + q N(x; m, v + s)
// With one neighbour its moments are the paper's (phi, zeta), and with two they are (eta, gamma).
import { collapse, meanOf, multiply, setComponent, TERM, varianceOf, weightOf } from "./gaussians";
import { add, both, mul, pair, setPair, word } from "./simd";

const TERMS: usize = memory.data(<i32>TERM * 17, 16);
const MOMENTS: usize = TERMS + 16 * TERM;
const MISFIT: usize = 48;

/** Multiplies a term by N(m, v) with this prior weight. Returns its whole misfit. */
function extend(from: usize, to: usize, prior: f64, m: v128, v: v128): v128 {
  const before = v128.load(from, MISFIT);
  const misfit = add(before, multiply<f64>(to, mul(weightOf(from), both(prior)), meanOf(from), varianceOf(from), m, v));
  v128.store(to, misfit, MISFIT);
  return misfit;
}

/** `messages` holds the addresses of the means and of the variances, for each of the `neighbours`. */
export function nodeMoments(
  count: i32,
  rho: usize,
  theta: f64,
  q: f64,
  s: f64,
  neighbours: i32,
  messages: usize,
  mean: usize,
  variance: usize,
): void {
  for (let i = 0; i < count; i += 2) {
    setComponent(TERMS, both(1), pair(rho, i), both(theta));
    v128.store(TERMS, both(0), MISFIT);
    let span = TERM;
    let least = both(0);
    for (let k = 0; k < neighbours; k++, span <<= 1) {
      const m = pair(word(messages, 2 * k), i);
      const v = pair(word(messages, 2 * k + 1), i);
      for (let term = TERMS; term < TERMS + span; term += TERM) {
        // Widening can only lower the misfit, so that of the last term is the least.
        least = extend(term, term + span, q, m, add(v, both(s)));
        extend(term, term, 1 - q, m, v);
      }
    }
    collapse<f64>(TERMS, TERMS + span, least, MOMENTS);
    setPair(mean, i, meanOf(MOMENTS));
    setPair(variance, i, varianceOf(MOMENTS));
  }
}
