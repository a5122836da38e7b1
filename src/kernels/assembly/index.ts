export { chambollePock, extrapolate, grampaInput, grampaOutput } from "./baselines";
export { cholesky, solveLower } from "./cholesky";
export { condatProx, countSegments } from "./condat";
export { denseAdjoint, denseEnergy, denseForward, densePass, gram, gramBand } from "./dense";
export { flsaBest, flsaBlocks, flsaDescend, flsaDual } from "./flsa";
export { convolveReal, fft } from "./fourier";
export {
  appendJump,
  drawChoice,
  dropJump,
  leftOfWindow,
  refine,
  refineBlock,
  refineSquares,
  scoreSites,
  scoreWindow,
  startRow,
  subtractJump,
} from "./gibbs";
export { nodeMoments } from "./grid-messages";
export { signAscend, tvAscend, tvDescend } from "./grid-tv";
export { reflect, tridiagonalise } from "./householder";
export { levelsBackward, levelsForward } from "./level-chain";
export { markovBackward, markovForward } from "./markov";
export { mixtureDenoise, mixtureScratch } from "./mixture";
export { filterSpectrum, transformColumns } from "./plane-fourier";
export { drawLevels, moveClusters, movePixels, seedPotts } from "./potts";
export { combineFloats, copyRows, dotFloats, multiplyFloats, widen } from "./quads";
export { fillGaussian, fillSigns } from "./random";
export { roundChange, roundedAdjoint, roundedForward, roundedPass, storeRows } from "./rounded";
export { mixRows } from "./separable";
export { castShadows, gatherShadows } from "./shadows";
export { filterForward, smoothBackward, stepFactors } from "./smoother";
export { sumSelected } from "./sparse";
export { chainStep, jumpPosterior, sitePosterior } from "./ssamp";
export {
  addSquares,
  conjugateStep,
  findAxes,
  signPull,
  signRelax,
  smoothAlong,
  steerNormal,
  steerPull,
  steerRelax,
  steerShrink,
  takeRoots,
} from "./steer";
export { tailsBytes, tailsCombine, tailsFilter } from "./tails";
export { addScaled, clear, copy, distance, dot, hadamard, maxAbs, sum } from "./vector";
export { listCombine, listDots } from "./vector-list";
