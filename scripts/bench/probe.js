// One measurement in a process of its own, so that its peak memory is its own. Prints { seconds, bytes }.

import { apply, createMatrix, drawSignal, randomStream, recover, segment } from "../../dist/index.js";
import { convolution } from "../../dist/operators/convolution.js";
import { runTrial } from "../../dist/simulation/trial.js";
import { denseTrack } from "../dense-tracks.js";
import { secondsOf } from "./measure.js";

const [kind, ...numbers] = process.argv.slice(2);
const [size, count] = numbers.map(Number);
const peak = () => 1024 * process.resourceUsage().maxRSS;

function trial(matrix, n, mOverN, maxIterations, index = 1, stopAtTarget = false) {
  const signal = { type: "gaussian", sigma0: 1, jumps: "binomial" };
  const instance = {
    seed: 1,
    n,
    m: Math.round(mOverN * n),
    kOverM: 0.1,
    signal,
    matrix,
    noiseVariance: 1e-10,
    trial: index,
  };
  return runTrial({
    instance,
    solver: { name: "ssamp-em" },
    protocol: { maxIterations, tolerance: 1e-14, successNmse: 1e-4, stopAtTarget },
  });
}

function prepare(n) {
  if (kind === "segment") {
    const random = randomStream(1);
    const track = drawSignal(n, 1e-3, random).x.map((level) => level + 0.3 * random.normal());
    return () => segment(track);
  }
  if (kind === "dense segment") {
    const [track] = denseTrack({ dwell: 15, levels: "recurring", noise: "white", height: 3, n, seed: 1 }).chains;
    return () => segment(track);
  }
  if (kind === "blur") {
    const random = randomStream(1);
    const kernel = Float64Array.from({ length: 25 }, (_, t) => Math.exp(-((t - 12) ** 2) / 32) / 10);
    const y = apply(convolution(kernel, n, "zero"), drawSignal(n, 0.01, random).x).map(
      (value) => value + 0.02 * random.normal(),
    );
    return () => recover({ kernel }, y);
  }
  if (kind === "lazy") return () => trial({ type: "gaussian", lazy: true }, n, 0.5, 40, 1, true);
  if (kind === "lazy products") {
    const H = createMatrix({ type: "gaussian", lazy: true }, n / 2, n, randomStream(1));
    const { x } = drawSignal(n, 1, randomStream(2), { type: "levels", levels: 1000 });
    const r = new Float64Array(n / 2);
    return () =>
      Array.from({ length: count }, () => {
        H.forward(x, r);
        return H.adjoint(r, x);
      });
  }
  // The sparse matrix keeps 16 entries a column; at a fixed density it would have 100 times as many in all.
  return () => trial(kind === "sparse" ? { type: kind, density: 32 / n } : { type: kind }, n, 0.5, count);
}

if (kind === "dense") {
  const peaks = Array.from({ length: count }, (_, k) => trial({ type: "gaussian" }, size, 0.9, 3, k + 1) && peak());
  console.log(JSON.stringify({ first: peaks[0], bytes: peaks.at(-1) }));
} else {
  prepare(8192)();
  let result;
  const work = prepare(size);
  const seconds = secondsOf(() => {
    result = work();
  });
  console.log(JSON.stringify({ seconds, bytes: peak(), nmseDb: result.nmseDb, iterations: result.iterations }));
}
