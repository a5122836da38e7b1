import { randomStream } from "../../src/index.ts";
import { searchByRate } from "../../src/runs/first-search.ts";
import { bestGuess, fitThreshold, posterior, successRate, tally } from "../../src/simulation/search/threshold.ts";

const logistic = (threshold, width, random) => (kOverM) => ({
  kOverM,
  success: random.uniform() < 1 / (1 + Math.exp((kOverM - threshold) / width)),
});
const grid = (attempt, trials) => Array.from({ length: 19 * trials }, (_, k) => attempt(0.05 * (1 + (k % 19))));
const adaptive = (attempt, trials) =>
  searchByRate(
    [0.01, 1],
    trials,
    (all) => bestGuess(all, [0.01, 1]),
    async (kOverM) => attempt(kOverM),
  );

test.each([
  ["grid", grid, 10],
  ["adaptive", adaptive, 30],
  ["adaptive", adaptive, 100],
])("the 95 %% interval of a %s search covers a simulated logistic (%#)", async (name, search, trials) => {
  const random = randomStream(1, { name, trials });
  let covered = 0;
  for (let run = 0; run < 200; run++) {
    const threshold = 0.2 + 0.6 * random.uniform();
    const { low, high } = fitThreshold(
      tally(await search(logistic(threshold, 0.01 + 0.04 * random.uniform(), random), trials)),
    );
    if (low <= threshold && threshold <= high) covered++;
  }
  expect(covered / 200).toBeGreaterThan(0.9);
  expect(covered / 200).toBeLessThan(0.995);
});

test("an adaptive search is narrower than a grid of as many trials, and a longer one repeats a shorter", async () => {
  const attempt = () => logistic(0.83, 0.02, randomStream(2));
  const width = (outcomes) => fitThreshold(tally(outcomes)).high - fitThreshold(tally(outcomes)).low;
  const long = await adaptive(attempt(), 190);
  expect(width(long)).toBeLessThan(width(grid(attempt(), 10)) / 2);
  expect(await adaptive(attempt(), 51)).toEqual(long.slice(0, 51));
});

test("a crossing that was not seen is not invented", () => {
  const fit = (...successes) =>
    fitThreshold(successes.map((count, k) => ({ kOverM: 0.2 + 0.1 * k, trials: 20, successes: count })));
  expect(fit(20, 20, 20)).toMatchObject({ fit: "above-range", value: Number.NaN });
  expect(fit(20, 19, 16)).toMatchObject({ fit: "above-range" });
  expect(fit(0, 0, 0)).toMatchObject({ fit: "below-range", value: Number.NaN });
  expect(fit(0, 10, 20).fit).toBe("no-fit");
  expect(fit(10).fit).toBe("no-fit");
  const { value, low, high } = fit(20, 20, 0, 0);
  expect(value).toBeCloseTo(0.35, 3);
  expect(low > 0.3 && high < 0.4).toBe(true);
});

test("the likelihood of more trials than a double could multiply is the sum of their logarithms", () => {
  const tallies = [0.3, 0.4, 0.5].map((kOverM, k) => ({ kOverM, trials: 4000, successes: 3000 - 1000 * k }));
  const logOf = ({ kOverM, trials, successes }, p = successRate(kOverM, 0.4, 0.1)) =>
    successes * Math.log(p) + (trials - successes) * Math.log(1 - p);
  const { peakLogLikelihood } = posterior(tallies, [0.39, 0.41], 1, [{ width: 0.1, logWeight: 0 }]);
  expect(peakLogLikelihood).toBeCloseTo(logOf(tallies[0]) + logOf(tallies[1]) + logOf(tallies[2]), 8);
});
