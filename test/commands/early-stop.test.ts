// Work that changes no table: the turns of a limit cycle, and the iterations after an error has settled.
import { BUILT_IN } from "../../src/plugins/registry.ts";
import { watchError } from "../../src/simulation/early-stop.ts";
import { runTrial } from "../../src/simulation/trial.ts";
import { solvers } from "../../src/solvers/registry.ts";
import { rowsOf, succeed, write } from "../support/files.ts";

/** Returns the iteration at which an error that follows this curve, in dB over the target, is called settled. */
function settlesAt(excessAt, hasArrived) {
  const watch = watchError(2000);
  for (let t = 1; t <= 2000; t++) if (watch(excessAt(t), hasArrived)) return t;
  return Infinity;
}

test("an error has settled once it is flat, but not while it drifts, swings, or could still reach the target", () => {
  expect(settlesAt((t) => -5 + 30 * Math.exp(-t / 20), true)).toBeLessThan(250);
  expect(settlesAt((t) => -t / 300, true)).toBeGreaterThan(1600);
  expect(settlesAt((t) => -5 + 2 * Math.cos(t / 30), true)).toBe(Infinity);
  const creeping = (t) => 0.3 - t / 5000;
  expect([settlesAt(creeping, true), settlesAt(creeping, false)]).toEqual([40, Infinity]);
});

test("earlyStop saves iterations, and leaves the arrivals and the final errors", () => {
  write(
    "slow.yaml",
    "n: 400\ntrials: 4\ncases: [{ kOverM: 0.3, mOverN: 0.5 }]\nsolvers: [{ name: efla, ratio: 5e-4 }, ssamp-em]",
  );
  const [whole, early] = [false, true].map((stops) => {
    succeed(`nmse --config slow.yaml --set earlyStop=${stops} --no-plots --out ${stops}`);
    return rowsOf(`${stops}/trials.csv`);
  });
  expect(early).toMatchObject(
    whole.map(({ iterations_to_target, nmse_db }) => ({ iterations_to_target, nmse_db: expect.closeTo(nmse_db, 0.5) })),
  );
  expect(early.map(({ iterations }, k) => iterations < whole[k].iterations)).toEqual(
    whole.map(({ solver }) => solver === "efla"),
  );
});

test("the default config stops early only on its own problem", () => {
  const stops = (flags) => JSON.parse(succeed(`nmse --dry-run --json ${flags}`).stdout).config.earlyStop;
  expect(["--trials 2", "--set snrDb=30", "--set n=99 --set earlyStop=true"].map(stops)).toEqual([
    true,
    undefined,
    true,
  ]);
});

describe("a trial in a limit cycle", () => {
  let steps = 0;
  const cycling = {
    ...solvers["tvamp-condat"],
    start({ H }) {
      const estimate = H.workspace.doubles(H.cols);
      steps = 0;
      return { estimate, mayCycle: true, step: () => void estimate.fill(1 + (steps++ % 3)) };
    },
  };
  const signal = { type: "gaussian", sigma0: 1, jumps: "binomial" };
  const instance = {
    seed: 1,
    n: 20,
    m: 10,
    kOverM: 0.3,
    signal,
    matrix: { type: "gaussian" },
    noiseVariance: 0,
    trial: 1,
  };
  const run = (more) =>
    runTrial(
      {
        instance,
        solver: { name: "cycling" },
        protocol: { maxIterations: 1000, tolerance: 0, successNmse: 1e-4, ...more },
      },
      { ...BUILT_IN, solvers: { cycling } },
    );

  test("has its whole trace, though few of its turns are run", () => {
    const { trace, iterations, nmseDb } = run({ trace: true });
    expect([steps < 100, iterations, new Set(trace).size, nmseDb]).toEqual([true, 1000, 3, trace[0]]);
    expect(trace).toEqual(Array.from({ length: 1000 }, (_, k) => trace[k % 3]));
  });

  test("ends there if it is timed, so that its iterations are those that took its seconds", () => {
    const { status, iterations } = run({ timed: true });
    expect([status, iterations, steps < 100]).toEqual(["stalled", steps, true]);
  });
});
