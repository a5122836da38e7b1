export { denseAdjoint, denseEnergy, denseForward, doublePass, gram, narrowChange, singlePass } from "./dense";
export { flsaBest, flsaBlocks, flsaDescend, flsaDual } from "./flsa";
export { reflect, tridiagonalise } from "./householder";
export { mixtureDenoise, mixtureScratch } from "./mixture";
export { fillGaussian, fillSigns } from "./random";
export { chainStep, jumpPosterior, sitePosterior } from "./ssamp";
export { addScaled, distance, dot, hadamard, sum } from "./vector";
