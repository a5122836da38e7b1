// One solver on the phantom, in a process of its own. Prints the seconds of an iteration, and the bytes that it added.
import { apply, createMatrix, drawImage, randomStream, solve } from "../../dist/index.js";
import { PRIORS, SteerFit } from "../../dist/solvers/steer/fit.js";
import { poseImage } from "../../dist/solvers/steer/pose.js";
import { secondsOf } from "./measure.js";

const [solver, type, side] = process.argv.slice(2);

/** An iteration of steertv is a whole search, whose length varies, so its steps of conjugate gradients are timed. */
function steerStep({ H: { imageMap }, y }) {
  let steps = 0;
  const counted = (r, out) => {
    steps++;
    imageMap.adjoint(r, out);
  };
  const fit = new SteerFit({ ...poseImage(imageMap, y), A: { ...imageMap, adjoint: counted }, prior: PRIORS.soft });
  return secondsOf(() => [0, 2, 4].map((k) => fit.rung(k))) / steps;
}

function iteration(n, maxIterations) {
  const [shape, random] = [[n, n], randomStream(1)];
  const H = createMatrix(type === "radon" ? { type, views: 16 } : type, Math.round(0.1 * n * n), shape, random);
  const problem = { H, y: apply(H, drawImage(shape, random).x), shape, model: { noiseVariance: 0 } };
  if (solver === "steertv") return steerStep(problem);
  const { seconds, setupSeconds, iterations } = solve(solver, problem, { maxIterations, tolerance: 0 });
  return (seconds - setupSeconds) / iterations;
}

const steps = { pottsvamp: 2, "ssamp-em": 6 }[solver] ?? 100;
iteration(32, 100);
const before = process.resourceUsage().maxRSS;
const seconds = iteration(Number(side), steps);
console.log(JSON.stringify({ seconds, bytes: 1024 * (process.resourceUsage().maxRSS - before) }));
