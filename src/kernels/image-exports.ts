/** A byte offset into the kernels' memory. */
export type At = number;

/** The functions of `assembly/` that work on images. */
export interface ImageKernels {
  combineFloats(n: number, alpha: number, a: At, beta: number, b: At, out: At): void;
  multiplyFloats(n: number, a: At, b: At, out: At): void;
  dotFloats(n: number, a: At, b: At): number;
  copyRows(rows: number, count: number, from: At, fromStride: number, to: At, toStride: number): void;
  widen(n: number, floats: At, scale: number, offset: number, doubles: At): void;
  transformColumns(
    n: number,
    columns: number,
    re: At,
    im: At,
    stride: number,
    outRe: At,
    outIm: At,
    outStride: number,
    roots: At,
    scratch: At,
  ): void;
  filterSpectrum(n: number, re: At, im: At, filterRe: At, filterIm: At, sign: number): void;
  mixRows(
    rows: number,
    columns: number,
    taps: number,
    starts: At,
    weights: At,
    x: At,
    stride: number,
    out: At,
    outStride: number,
  ): void;
  castShadows(
    pixels: number,
    layers: number,
    rays: number,
    shadow: At,
    starts: At,
    scale: number,
    x: At,
    sums: At,
    out: At,
  ): void;
  gatherShadows(pixels: number, layers: number, shadow: At, starts: At, scale: number, r: At, out: At): void;
  tvDescend(n: number, width: number, pitch: number, x: At, u: At, tau: number, z: At): void;
  tvAscend(
    n: number,
    width: number,
    pitch: number,
    xbar: At,
    sigma: number,
    limits: At,
    isotropic: boolean,
    relaxation: number,
    u: At,
  ): void;
  signAscend(n: number, xbar: At, sigma: number, relaxation: number, c: At): void;
  nodeMoments(
    count: number,
    rho: At,
    theta: number,
    q: number,
    s: number,
    neighbours: number,
    messages: At,
    mean: At,
    variance: At,
  ): void;
  seedPotts(high: number, low: number): void;
  drawLevels(stride: number, end: number, z: At, labels: At, used: number, renamed: At, sizes: At, levels: At): number;
  movePixels(
    stride: number,
    end: number,
    z: At,
    labels: At,
    next: number,
    levels: At,
    coupling: number,
    novelty: number,
    moments: At,
  ): number;
  moveClusters(
    stride: number,
    end: number,
    z: At,
    labels: At,
    next: number,
    levels: At,
    coupling: number,
    novelty: number,
    clusters: At,
    members: At,
    seen: At,
    offers: At,
  ): number;
  steerShrink(
    n: number,
    pitch: number,
    complex: boolean,
    d: At,
    edges: At,
    t: number,
    knee: number,
    round: number,
    g: At,
  ): void;
  steerPull(n: number, width: number, pitch: number, d: At, g: At, a: number, b: number, r: At): void;
  steerNormal(
    n: number,
    width: number,
    pitch: number,
    links: At,
    p: At,
    a: number,
    b: number,
    shift: number,
    mu: number,
    q: At,
  ): number;
  conjugateStep(n: number, size: number, p: At, q: At, x: At, r: At): number;
  steerRelax(n: number, width: number, pitch: number, links: At, x: At, g: At, relaxation: number, d: At): void;
  signPull(n: number, c: At, weight: number, r: At): void;
  signRelax(n: number, x: At, relaxation: number, c: At): void;
  addSquares(n: number, width: number, pitch: number, links: At, x: At, edges: At): void;
  takeRoots(n: number, values: At): number;
  smoothAlong(n: number, gap: number, link: At, x: At, out: At): void;
  findAxes(n: number, pitch: number, edges: At): void;
}
