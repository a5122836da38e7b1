// `recover` as a whole: against TV, against the first release, and on long blurs.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { drawSignal, randomStream, recover } from "../../dist/index.js";
import { normals } from "../../dist/numerics/random.js";
import { decibels, dot, energy, mean, sum, variation } from "../../dist/numerics/vector.js";
import { inTurn, ratios, row, secondsOf, time } from "./measure.js";
import { probe } from "./processes.js";

/** Scores as the suite does: clipped at -60 dB, and without the level where H cannot see it. */
function score({ H, x, y, blind }) {
  let found;
  const seconds = secondsOf(() => {
    found = recover(H, y);
  });
  const gap = found.estimate.map((value, i) => value - x[i]);
  const shift = blind ? mean(gap) : 0;
  const misses = gap.map((value) => Math.abs(value - shift));
  const slack = 1e-6 * Math.sqrt(variation(x) / x.length);
  return {
    seconds,
    error: Math.max(decibels(energy(misses) / variation(x)), -60),
    covered: mean(misses.map((miss, i) => Number(miss <= 2 * found.std[i] + slack))),
  };
}

/** SUITE names the folder of suite.py, whose TV has its weight tuned on the true x. */
export function suite() {
  if (!process.env.SUITE) return;
  const script = fileURLToPath(new URL("suite-cases.py", import.meta.url));
  const options = { encoding: "utf8", maxBuffer: 2 ** 29, env: { ...process.env, OMP_NUM_THREADS: "1" } };
  const runs = ["901", "902"].flatMap((seed) =>
    execFileSync(process.env.PYTHON ?? "python3", [script, process.env.SUITE, seed], options)
      .trim()
      .split("\n")
      .map(JSON.parse)
      .map((problem) => ({ signal: problem.signal, tv: problem.tv, ours: score(problem) })),
  );
  for (const signal of ["steps", "blocks"]) {
    const some = runs.filter((run) => run.signal === signal);
    const of = (side, key) => some.map((run) => run[side][key]);
    const [ours, tv] = ["ours", "tv"].map((side) => mean(of(side, "error")));
    const errors = `${ours.toFixed(1)} and ${tv.toFixed(1)} dB, over ${some.length} problems`;
    row(`Mean gain over oracle TV: ${signal}`, [tv - ours], { atLeast: 3, unit: " dB" }, errors);
    row(`Entries within two \`std\`: ${signal}`, [100 * mean(of("ours", "covered"))], { atLeast: 90, unit: " %" });
    const totals = ["tv", "ours"].map((side) => `${sum(of(side, "seconds")).toFixed(1)} s`).join(" and ");
    row(
      `TV's search over \`recover\`, both in f64: ${signal}`,
      ratios(of("tv", "seconds"), of("ours", "seconds")),
      { atLeast: 1 },
      totals,
    );
  }
}

/** RELEASED names a built checkout of 0.1.0. */
async function exactGaussian() {
  const earlier = await import(pathToFileURL(join(process.env.RELEASED, "dist/index.js")));
  for (const [m, n] of [
    [128, 512],
    [1000, 4000],
  ]) {
    const problems = Array.from({ length: 9 }, (_, k) => {
      const random = randomStream(k);
      const H = Array.from({ length: m }, () => normals(n, random));
      const { x } = drawSignal(n, (0.2 * m) / n, random);
      return [H, Float64Array.from(H, (entries) => dot(entries, x))];
    });
    const timed = (solver) => (k) => secondsOf(() => solver(...problems[k]));
    const { before, now } = await inTurn(9, { before: timed(earlier.recover), now: timed(recover) });
    row(`0.1.0 over ours, both in f64: Gaussian ${m} x ${n}, no noise`, ratios(before, now), { atLeast: 1 }, time(now));
  }
}

export async function recovery() {
  if (process.env.RELEASED) await exactGaussian();
  const [small, large] = [1e5, 1e6].map((n) => probe("blur", n));
  row(
    "A blur of a million samples over one of 100,000",
    [large.seconds / small.seconds],
    { atMost: 12 },
    time([large.seconds]),
  );
  row("Its peak memory", [large.bytes / 1e6], { atMost: 1000, unit: " MB" });
}
