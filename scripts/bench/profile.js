// Where the time goes: the functions that take the most of it, in the work that is most often asked for.
import { Session } from "node:inspector/promises";
import { apply, drawSignal, randomStream, recover, segment } from "../../dist/index.js";
import { convolution } from "../../dist/operators/convolution.js";
import { runTrial } from "../../dist/simulation/trial.js";
import { row, secondsOf } from "./measure.js";

const SHOWN = 6;

/** Trials near the solver's threshold at M/N = 0.5. */
const trials =
  (solver, kOverM, { n = 625, type = "gaussian", matrix = "gaussian", count = 24 } = {}) =>
  () => {
    const protocol = { maxIterations: 2000, tolerance: 1e-14, successNmse: 1e-4, earlyStop: true };
    const signal = { type, sigma0: 1, jumps: "exact" };
    for (let trial = 1; trial <= count; trial++) {
      const instance = { seed: 1, n, m: n >> 1, kOverM, signal, matrix: { type: matrix }, noiseVariance: 1e-10, trial };
      runTrial({ instance, solver, protocol });
    }
  };

function noisySteps(n, measure = (x) => x) {
  const random = randomStream(1);
  return measure(drawSignal(n, 0.01, random).x).map((value) => value + 0.1 * random.normal());
}

const kernel = Float64Array.of(1, 4, 6, 4, 1).map((tap) => tap / 16);
const WORK = {
  "`ssamp-em`": trials({ name: "ssamp-em" }, 0.6),
  "`ssamp-em` on `toeplitz`, N = 1024": trials({ name: "ssamp-em" }, 0.6, { n: 1024, matrix: "toeplitz" }),
  "`ssamp-em` on `sparse`, N = 1024": trials({ name: "ssamp-em" }, 0.6, { n: 1024, matrix: "sparse" }),
  "`efla`": trials({ name: "efla", lambdaFactor: 0.25 }, 0.42),
  "`tv-cp`": trials({ name: "tv-cp", lambdaFactor: 0.75 }, 0.42),
  "`tvamp-paper`": trials({ name: "tvamp-condat", tuneOnTrueSignal: true }, 0.3, { count: 100 }),
  "`chainamp`": trials({ name: "chainamp" }, 0.62),
  "`ladderamp` on Bernoulli jumps": trials({ name: "ladderamp" }, 0.8, { type: "bernoulli", count: 12 }),
  "`recover` of a blur, 20,000 samples": () =>
    recover(
      { kernel },
      noisySteps(2e4, (x) => apply(convolution(kernel, x.length, "zero"), x)),
    ),
  "`segment`, 200,000 probes": () => segment(noisySteps(2e5)),
};

/** The share of the samples in each function itself, the largest first. */
function shares({ nodes, samples }) {
  const counts = new Map();
  for (const {
    callFrame: { functionName, url, lineNumber },
    hitCount = 0,
  } of nodes) {
    const name = functionName.split("/").at(-1) || `${url.split("/").at(-1)}:${lineNumber + 1}`;
    counts.set(name, (counts.get(name) ?? 0) + hitCount / samples.length);
  }
  return [...counts].sort((a, b) => b[1] - a[1]);
}

export async function profile() {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  for (const [name, work] of Object.entries(WORK)) {
    await session.post("Profiler.start");
    const seconds = secondsOf(work);
    const top = shares((await session.post("Profiler.stop")).profile).slice(0, SHOWN);
    row(
      `Profile of ${name}`,
      [seconds],
      { unit: " s" },
      top.map(([one, share]) => `${one} ${Math.round(100 * share)} %`).join(", "),
    );
  }
  session.disconnect();
}
