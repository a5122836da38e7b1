// The rows that time solvers in this process.

import { sum } from "../../dist/base/vector.js";
import { solve, solvers, Workspace } from "../../dist/index.js";
import { drawInstance } from "../../dist/simulation/instance.js";
import { runTrial, warmUp } from "../../dist/simulation/trial.js";
import { inTurn, quantile, ratios, row, secondsOf, time } from "./measure.js";

const CASES = { a: [0.1, 0.1], b: [0.1, 0.5], c: [0.3, 0.5], d: [0.6, 0.9] };

function instance(n, kOverM, mOverN, trial = 1) {
  const signal = { type: "gaussian", sigma0: 1, jumps: "binomial" };
  return {
    seed: 1,
    n,
    m: Math.round(mOverN * n),
    kOverM,
    signal,
    matrix: { type: "gaussian" },
    noiseVariance: 1e-10,
    trial,
  };
}

/** The first iteration is left out: it brings the matrix back into the cache, after a rival's turn. */
function perIteration(solver, problem, count) {
  const times = [];
  solve(solver, problem, {
    maxIterations: count + 1,
    tolerance: 0,
    observe: (_x, _iteration, seconds) => void times.push(seconds),
  });
  return (times.at(-1) - times[0]) / (times.length - 1);
}

export async function iteration(peer) {
  warmUp({ name: "ssamp-em" });
  // Turns of a few milliseconds meet the same state of the machine.
  for (const [n, repeats, rounds] of [
    [625, 60, 301],
    [3600, 6, 201],
    [10000, 3, 41],
  ]) {
    const problem = drawInstance(instance(n, 0.3, 0.5), new Workspace());
    await peer.load(problem);
    const { ours, whole, f64, f32, read } = await inTurn(rounds, {
      whole: () => peer.ask("iterations", n < 1000 ? repeats / 3 : 1),
      ours: () => perIteration("ssamp-em", problem, repeats),
      f64: () => peer.ask("products", repeats, false),
      f32: () => peer.ask("products", repeats, true),
      read: () => peer.ask("read", repeats),
    });
    const detail = `ours ${time(ours)}; the peer's products ${time(f64)} in f64, ${time(f32)} in f32; one read ${time(read)}`;
    if (n < 1000)
      row(
        `\`ssamp-em\` iteration against the peer's whole iteration in f64, N = ${n}`,
        ratios(whole, ours),
        { atLeast: 5 },
        `the peer ${time(whole)}; ${detail}`,
      );
    else
      row(
        `\`ssamp-em\` iteration against the peer's two products in f32, N = ${n}`,
        ratios(f32, ours),
        { atLeast: 2 },
        detail,
      );
    if (n === 10000) row("The same iteration over one read of our matrix", ratios(ours, read), { atMost: 1.5 });
  }
}

/** Each round is one trial at each of nine K/M across the transition. */
export async function trials(peer) {
  const protocol = { maxIterations: 2000, tolerance: 1e-14, successNmse: 1e-4 };
  const workspace = new Workspace();
  const [ours, theirs] = [[], []];
  for (let round = 0; round < 25; round++) {
    ours[round] = theirs[round] = 0;
    for (let tenths = 1; tenths <= 9; tenths++) {
      const one = instance(625, tenths / 10, 0.5, round + 1);
      await workspace.scope(() => peer.load(drawInstance(one, workspace)));
      ours[round] += secondsOf(() => runTrial({ instance: one, solver: { name: "ssamp-em" }, protocol })) / 9;
      theirs[round] += (await peer.ask("trial", tenths / 20)) / 9;
    }
  }
  row(
    "Phase-transition trials per second against the peer in f64, N = 625",
    ratios(theirs, ours),
    { atLeast: 5 },
    `a trial takes us ${time(ours)} and the peer ${time(theirs)}`,
  );
}

/** All but our own, and those that first factorise H. On easy problems ladderamp is chainamp, step for step. */
const RIVALS = Object.keys(solvers).filter(
  (name) => solvers[name].dimensions.includes(1) && !solvers[name].needsEntries && !/^(chain|ladder)/.test(name),
);

export async function baselines() {
  const problem = drawInstance(instance(10000, 0.3, 0.5), new Workspace());
  const specs = {
    ...Object.fromEntries(RIVALS.map((name) => [name, { name }])),
    // The step is given, to keep the norm's estimation out of a timing that would exclude it anyway.
    "tv-cp": { name: "tv-cp", L: 3 },
    "tvamp-flsa, tuned": { name: "tvamp-flsa", tuneOnTrueSignal: true },
    "tvamp-condat, tuned": { name: "tvamp-condat", tuneOnTrueSignal: true },
  };
  for (const spec of Object.values(specs)) warmUp(spec);
  const samples = await inTurn(
    21,
    Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, () => perIteration(spec, problem, 7)])),
  );
  for (const [name, seconds] of Object.entries(samples).filter(([other]) => !other.startsWith("ssamp"))) {
    row(
      `Iteration of ${name} over that of \`ssamp-em\`, N = 10000`,
      ratios(seconds, samples["ssamp-em"]),
      { atMost: name === "efla" ? 2.2 : 1.3 },
      time(seconds),
    );
  }
}

/** A rival is stopped once it has taken eight times as long as chainamp. */
export async function race() {
  const workspace = new Workspace();
  const leads = [];
  for (const name of ["chainamp", ...RIVALS]) warmUp({ name });
  for (const [label, [kOverM, mOverN]] of Object.entries(CASES)) {
    const seconds = Object.fromEntries(["chainamp", ...RIVALS].map((name) => [name, []]));
    for (let trial = 1; trial <= 7; trial++) {
      workspace.scope(() => {
        const problem = drawInstance(instance(10000, kOverM, mOverN, trial), workspace);
        const truth = workspace.copy(problem.trueSignal);
        const arrived = (x) => workspace.distance(x, truth) <= 1e-4 * workspace.dot(truth, truth);
        for (const name of Object.keys(seconds)) {
          const limit = name === "chainamp" || name === "ssamp-em" ? Infinity : 8 * seconds.chainamp.at(-1);
          seconds[name].push(
            solve(name, problem, { observe: (x, _iteration, spent) => arrived(x) || spent > limit }).seconds,
          );
        }
      });
    }
    const [next] = RIVALS.toSorted((a, b) => quantile(seconds[a], 0.5) - quantile(seconds[b], 0.5));
    const detail = `chainamp ${time(seconds.chainamp)}, ${next} ${time(seconds[next])}`;
    if (label !== "d")
      row(
        `\`chainamp\`'s lead to -40 dB over the next solver, case (${label}), N = 10000`,
        ratios(seconds[next], seconds.chainamp),
        { atLeast: 1 },
        detail,
      );
    leads.push(ratios(seconds["ssamp-em"], seconds.chainamp));
  }
  const means = leads[0].map((_, k) => Math.exp(sum(leads.map((lead) => Math.log(lead[k]))) / leads.length));
  row(
    "`chainamp`'s lead over `ssamp-em`, geometric mean of (a) to (d)",
    means,
    { atLeast: 2 },
    leads.map((lead) => quantile(lead, 0.5).toFixed(1)).join(", "),
  );
}
