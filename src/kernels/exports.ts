import type { At, ImageKernels } from "./image-exports.ts";

export type LevelChain = [
  n: number,
  x: At,
  unit: At,
  first: At,
  offset: At,
  sizes: At,
  levels: At,
  correlation: number,
  innovation: number,
  row: At,
  alpha: At,
  totals: At,
];

export type MarkovPass = [
  n: number,
  reach: number,
  levels: At,
  rho: At,
  theta: At,
  first: At,
  last: At,
  start: At,
  e: At,
  f: At,
  c: At,
];

type FactorAt = [W: At, stride: number];
type ChoicesAt = [amplitudes: At, powers: At];

/** The functions of `assembly/`, where each is described. */
export interface Kernels extends ImageKernels {
  denseForward(H: At, single: boolean, rows: number, cols: number, x: At, out: At): void;
  denseAdjoint(H: At, single: boolean, rows: number, cols: number, r: At, out: At): void;
  denseEnergy(H: At, single: boolean, rows: number, cols: number): number;
  densePass(
    H: At,
    single: boolean,
    rows: number,
    cols: number,
    x: At,
    product: At,
    y: At,
    r: At,
    keep: number,
    gain: number,
    back: At,
  ): void;
  storeRows(Q: At, j: number, cols: number, a: At, b: At, measures: At): void;
  roundedForward(Q: At, rows: number, cols: number, scale: number, x: At, out: At): void;
  roundedAdjoint(Q: At, rows: number, cols: number, scale: number, r: At, out: At): void;
  roundChange(cols: number, x: At, xSeen: At, reach: number, change: At): number;
  roundedPass(
    Q: At,
    rows: number,
    cols: number,
    scale: number,
    change: At,
    xUnit: number,
    product: At,
    y: At,
    r: At,
    keep: number,
    gain: number,
    rSeen: At,
    rScale: number,
    sum: At,
    back: At,
  ): number;
  gram(A: At, rows: number, cols: number, G: At): void;
  tridiagonalise(G: At, n: number, stride: number, diagonal: At, offDiagonal: At, scratch: At): void;
  reflect(G: At, n: number, stride: number, x: At, inward: boolean): void;
  fillGaussian(state: At, out: At, count: number, std: number): void;
  fillSigns(state: At, out: At, count: number, size: number): void;
  chainStep(count: number, rho: At, theta: number, q: number, s: number, m: At, v: At, phi: At, zeta: At): void;
  sitePosterior(
    count: number,
    rho: At,
    theta: number,
    q: number,
    s: number,
    mR: At,
    vR: At,
    mL: At,
    vL: At,
    eta: At,
    gamma: At,
  ): void;
  jumpPosterior(count: number, rho: At, theta: number, q: number, s: number, sums: At): void;
  mixtureScratch(n: number, components: number): number;
  mixtureDenoise(
    n: number,
    overlap: number,
    components: number,
    rho: At,
    theta: number,
    noiseFactors: At,
    q: number,
    s: number,
    startMean: number,
    startVariance: number,
    mean: At,
    variance: At,
    jump: At,
    scratch: At,
  ): number;
  tailsBytes(n: number, kinds: number): number;
  tailsFilter(
    n: number,
    kinds: number,
    jumps: At,
    levelVariance: number,
    rho: At,
    theta: At,
    forward: At,
    backward: At,
    scratch: At,
  ): number;
  tailsCombine(
    n: number,
    kinds: number,
    jumps: At,
    forward: At,
    backward: At,
    mean: At,
    variance: At,
    jump: At,
    sums: At,
    scratch: At,
  ): void;
  markovForward(...all: [...MarkovPass, rows: At, L: number]): number;
  markovBackward(
    ...all: [
      ...MarkovPass,
      columns: At,
      mean: At,
      variance: At,
      jump: At,
      sums: At,
      stride: number,
      flow: At,
      b: At,
      ahead: At,
    ]
  ): void;
  flsaDual(n: number, v: At, x: At, z: At): void;
  flsaDescend(n: number, v: At, lambda: number, z: At, gradient: At): number;
  flsaBlocks(n: number, v: At, lambda: number, z: At, gradient: At, x: At): number;
  flsaBest(n: number, v: At, lambda: number, z: At, x: At, scratch: At): number;
  condatProx(n: number, v: At, lambda: number, x: At, budget: number): number;
  countSegments(n: number, x: At): number;
  grampaOutput(
    n: number,
    gap: number,
    x: At,
    c: number,
    vp: number,
    g: number,
    bias: number,
    beta: number,
    s: At,
  ): number;
  grampaInput(n: number, back: At, s: At, c: number, vr: number, shrink: number, blend: number, xbar: At, x: At): void;
  chambollePock(n: number, back: At, h: number, lambda: number, u: At, xbar: At, x: At): void;
  extrapolate(n: number, now: At, old: At, m: number, ahead: At): void;
  cholesky(L: At, n: number, width: number, stride: number): number;
  solveLower(L: At, n: number, width: number, stride: number, vectors: At, count: number, step: number): void;
  gramBand(A: At, rows: number, cols: number, width: number, G: At): void;
  startRow(
    ...all: [...FactorAt, width: number, K: number, n: number, place: number, G: At, gramStride: number, b: At]
  ): void;
  appendJump(
    ...all: [...FactorAt, width: number, K: number, n: number, place: number, d: number, S: At, X: At, Q: At]
  ): void;
  dropJump(...all: [...FactorAt, width: number, K: number, n: number, column: number, S: At, X: At, Q: At]): void;
  subtractJump(...all: [...FactorAt, K: number, n: number, place: number, size: number, Q: At]): void;
  leftOfWindow(
    ...all: [
      ...FactorAt,
      K: number,
      G: At,
      gramStride: number,
      first: number,
      count: number,
      T: At,
      windowStride: number,
    ]
  ): void;
  refine(count: number, whole: At, fine: At): void;
  refineSquares(count: number, S: At, X: At, fine: At): void;
  refineBlock(count: number, whole: At, fine: At, stride: number): void;
  scoreSites(
    ...all: [
      count: number,
      S: At,
      Q: At,
      odds: At,
      t: number,
      noise: number,
      amplitude: number,
      power: number,
      ...ChoicesAt,
    ]
  ): void;
  scoreWindow(
    ...all: [T: At, stride: number, count: number, Q: At, odds: At, t1: number, t2: number, noise: number, ...ChoicesAt]
  ): void;
  drawChoice(count: number, amplitudes: At, powers: At, none: number, uniform: number): number;
  filterForward(
    start: number,
    end: number,
    size: number,
    model: At,
    white: number,
    x: At,
    weights: At,
    scale: At,
    gains: At,
    score: At,
    information: At,
  ): void;
  smoothBackward(
    start: number,
    end: number,
    size: number,
    model: At,
    scale: At,
    gains: At,
    score: At,
    information: At,
    misfit: At,
  ): void;
  stepFactors(first: number, last: number, s: number, score: At, information: At, out: At): number;
  levelsForward(...chain: LevelChain): void;
  levelsBackward(
    ...all: [...LevelChain, beta: At, earlier: At, drift: number, rises: At, falls: At, bySize: At, byLevel: At]
  ): number;
  fft(n: number, x: At, scratch: At, roots: At): void;
  convolveReal(n: number, v: At, filter: At, z: At, scratch: At, roots: At): void;
  sumSelected(n: number, starts: At, indices: At, signed: At, scale: number, out: At): void;
  listDots(n: number, list: At, step: number, count: number, single: boolean, x: At, dots: At): void;
  listCombine(n: number, list: At, step: number, count: number, single: boolean, x: At, weights: At): void;
  maxAbs(n: number, a: At): number;
  dot(n: number, a: At, b: At): number;
  sum(n: number, a: At): number;
  distance(n: number, a: At, b: At): number;
  addScaled(n: number, a: At, scale: number, b: At, out: At): void;
  clear(from: At, bytes: number): void;
  copy(n: number, from: At, to: At): void;
  hadamard(n: number, x: At): void;
}
