// Small simulated problems of the kinds that people bring to recover, each drawn from a seed.
import { normals, randomStream } from "../../src/base/random.ts";
import { gaussianRows, times } from "./problems.ts";

const matrix = (rows, cols, entry) =>
  Array.from({ length: rows }, (_, j) => Float64Array.from({ length: cols }, (_, i) => entry(j, i)));
const hadamard = (j, i) => 1 - 2 * ((j & i).toString(2).replaceAll("0", "").length % 2);

/** `steps` has 120 entries, and `H` is a Gaussian matrix of 50 rows that recovers them. */
export function recoveryProblem(name, steps, H) {
  const random = randomStream(1, { name });
  const measured = (A, change = (value) => value, x = steps) => ({ H: A, x, y: times(A, x).map(change) });
  const noisy = (deviation) => (value) => value + deviation * random.normal();
  const longer = Float64Array.from({ length: 128 }, (_, i) => steps[Math.min(i, 119)]);
  const sigma = H.map((_, j) => (j % 5 === 0 ? 10 : 0.01));
  const bell = (distance) => Math.exp(-((Math.min(distance, 120 - distance) / 3.8) ** 2) / 2) / 9.525;
  const correlated = (value = 0) => normals(120, random).map((step) => (value = 0.8 * value + step));
  const drawn = {
    good: () => measured(H),
    "four-times": () => measured([H, H, H, H].flat()),
    "two-rows": () => measured(H.slice(0, 2)),
    hadamard: () => {
      const rows = matrix(128, 128, hadamard).filter((_, j) => j === 0 || random.uniform() < 0.5);
      return measured(rows, undefined, longer);
    },
    hadamard01: () =>
      measured(
        matrix(128, 128, (j, i) => (1 + hadamard(j, i)) / 2),
        undefined,
        longer,
      ),
    "running-sum": () => measured(matrix(120, 120, (j, i) => Number(i <= j))),
    "exact-correlated": () => measured(H.map(() => correlated())),
    blur: () =>
      measured(
        matrix(120, 120, (j, i) => bell(Math.abs(i - j))),
        noisy(0.1),
      ),
    subsample: () => measured(matrix(60, 120, (j, i) => Number(i === 2 * j + 1))),
    uneven: () => ({ ...measured(H, (value, j) => noisy(sigma[j])(value)), sigma }),
    "dark-offset": () => {
      const halfLit = () =>
        Float64Array.from(
          normals(120, random).map((value, _, all) => Number(all.filter((other) => other < value).length < 60)),
        );
      return measured(H.map(halfLit), (value) => value + 100);
    },
    stuck: () => measured(H, () => 4095),
    clipped: () => measured(gaussianRows(240, 120, random), (value) => Math.max(-35, Math.min(value, 35))),
    outlier: () => measured(H, (value, j) => noisy(0.01)(value) + 100 * Number(j === 7)),
    unrelated: () => ({ ...measured(H), H: gaussianRows(50, 120, random) }),
    ramp: () =>
      measured(
        H,
        undefined,
        steps.map((_, i) => i / 119),
      ),
    flat: () =>
      measured(
        H,
        noisy(0.01),
        steps.map(() => 3),
      ),
  };
  return drawn[name]();
}
