import { type Random, randomStream } from "../base/random.ts";
import type { ImageShape } from "../base/shape.ts";
import { energy, mean } from "../base/vector.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { apply } from "../operators/operator.ts";
import { type MatrixSpec, planMatrix } from "../operators/registry.ts";
import { type FileSignal, storedSignal } from "../plugins/file-signal.ts";
import { BUILT_IN, type Registry } from "../plugins/registry.ts";
import { blockMeans, edgesOf } from "../signals/images/pixels.ts";
import { drawImage, type ImageSpec } from "../signals/images/registry.ts";
import { drawSignal, type SignalSpec } from "../signals/registry.ts";
import type { Problem } from "../solvers/solver.ts";

/** What an instance says of a signal in a file, or of an image. */
export type FixedSignal = ((FileSignal & { shape?: ImageShape }) | (ImageSpec & { shape: ImageShape })) & {
  sigma0: number;
  jumps: "exact";
};

export function bareImage(signal: ImageSpec): ImageSpec {
  const { shape: _shape, sigma0: _sigma0, jumps: _jumps, ...spec } = signal as ImageSpec & Record<string, unknown>;
  return spec as ImageSpec;
}

/** All that determines a simulated problem. No solver is named, so every solver meets the same ones. */
export interface Instance {
  seed: number;
  n: number;
  m: number;
  kOverM: number;
  signal: SignalSpec | FixedSignal;
  matrix: MatrixSpec;
  noiseVariance: number;
  /** Counts from 1. Pilot instances count down from -1. */
  trial: number;
}

interface Truth {
  x: Float64Array;
  jumps: number;
  shape?: ImageShape;
  /** What is measured, if it is finer than x. */
  finer?: [scene: Float64Array, fineness: number];
}

function drawTruth({ signal, n }: Instance, q: number, random: Random): Truth {
  if (!("shape" in signal && signal.shape)) {
    if (signal.type === "file") return storedSignal(signal);
    const { x, breakpoints } = drawSignal(n, q, random, signal as SignalSpec);
    return { x, jumps: breakpoints.length };
  }
  const { shape, oversample = 1 } = signal;
  const scene = signal.type === "file" ? storedSignal(signal).x : drawImage(shape, random, bareImage(signal)).scene;
  const x = blockMeans(scene, [oversample * shape[0], oversample * shape[1]], oversample);
  return { x, shape, jumps: edgesOf(x, shape).jumps, finer: oversample > 1 ? [scene, oversample] : undefined };
}

const streamOf = ({ seed, n, m, kOverM, trial }: Instance, name: string): Random =>
  randomStream(seed, { stream: name, n, m, kOverM, trial });

const REFERENCE_SIGNALS = 16;

/** The share of some fresh signals of the instance's law whose energy is under `own`. Whatever the law, its mean is 1/2. */
export function energyRankOf(instance: Instance, own: number): number {
  const random = streamOf(instance, "rivals");
  const q = (instance.kOverM * instance.m) / instance.n;
  const signs = Array.from({ length: REFERENCE_SIGNALS }, () =>
    Math.sign(own - energy(drawTruth(instance, q, random).x)),
  );
  return (1 + mean(signs)) / 2;
}

export function drawInstance(
  instance: Instance,
  workspace: Workspace,
  { matrices }: Registry = BUILT_IN,
): Problem & { trueSignal: Float64Array; jumps: number } {
  const { n, m, kOverM, signal, matrix, noiseVariance } = instance;
  const stream = (name: string): Random => streamOf(instance, name);
  const q = (kOverM * m) / n;
  const { x, jumps, shape, finer } = drawTruth(instance, q, stream("signal"));
  const H = planMatrix(matrix, { rows: m, cols: n, image: shape }, matrices).create(stream("matrix"), workspace);
  const noise = stream("noise");
  const clean = (finer && H.measureFiner?.(...finer)) ?? apply(H, x);
  const y = clean.map((value) => value + Math.sqrt(noiseVariance) * noise.normal());
  const model = { q, sigma0: signal.sigma0, noiseVariance };
  return {
    H,
    y,
    shape,
    model,
    seed: Math.floor(2 ** 31 * stream("solver").uniform()),
    trueSignal: x,
    jumps,
  };
}
