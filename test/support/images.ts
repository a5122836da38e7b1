import { decibels } from "../../src/base/vector.ts";
import { apply, createMatrix, drawImage, nmse, randomStream, solve } from "../../src/index.ts";

export function simulateImage({
  shape = [32, 32],
  image = "phantom",
  matrix = "dct",
  rate = 0.4,
  noise = 0,
  seed = 1,
} = {}) {
  const random = randomStream(seed);
  const H = createMatrix(matrix, Math.round(rate * shape[0] * shape[1]), shape, random);
  const { x, scene } = drawImage(shape, random, image);
  const clean = image.oversample ? H.measureFiner(scene, image.oversample) : apply(H, x);
  return {
    H,
    y: clean.map((value) => value + noise * random.normal()),
    shape,
    seed,
    trueSignal: x,
    model: { noiseVariance: noise ** 2 },
  };
}

export const errorOf = (solver, problem, maxIterations = 1500) =>
  decibels(nmse(solve(solver, problem, { maxIterations }).estimate, problem.trueSignal));
