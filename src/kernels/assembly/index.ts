export { denseAdjoint, denseEnergy, denseForward, densePass, gram } from "./dense";
export { flsaBest, flsaBlocks, flsaDescend, flsaDual } from "./flsa";
export { reflect, tridiagonalise } from "./householder";
export { mixtureDenoise, mixtureScratch } from "./mixture";
export { fillGaussian, fillSigns } from "./random";
export { roundChange, roundedAdjoint, roundedForward, roundedPass, storeRows } from "./rounded";
export { chainStep, jumpPosterior, sitePosterior } from "./ssamp";
export { addScaled, copy, distance, dot, hadamard, sum } from "./vector";
