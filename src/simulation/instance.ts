import { type Random, randomStream } from "../base/random.ts";
import type { ImageShape } from "../base/shape.ts";
import { energy, mean } from "../base/vector.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { ChannelSpec } from "../operators/channels.ts";
import { apply } from "../operators/operator.ts";
import { type MatrixSpec, planMatrix } from "../operators/registry.ts";
import { type FileSignal, storedSignal } from "../plugins/file-signal.ts";
import { BUILT_IN, type Registry, type Uses } from "../plugins/registry.ts";
import { blockMeans, edgesOf } from "../signals/images/pixels.ts";
import { drawImage, type ImageSpec } from "../signals/images/registry.ts";
import { drawSignal, type SignalSpec } from "../signals/registry.ts";
import type { Model, Problem } from "../solvers/solver.ts";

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
  /** |H x|^2 over the expected energy of the noise, in dB. It takes the place of `noiseVariance`. */
  snrDb?: number;
  channel?: ChannelSpec;
  /** Counts from 1. Pilot instances count down from -1. */
  trial: number;
}

interface Truth {
  x: Float64Array;
  jumps: number;
  /** Where a drawn signal jumps. Texture hides them, so they cannot be read off x. */
  breakpoints?: number[];
  shape?: ImageShape;
  /** What is measured, if it is finer than x. */
  finer?: [scene: Float64Array, fineness: number];
}

function drawTruth({ signal, n }: Instance, q: number, random: Random, { signals }: Registry): Truth {
  if (!("shape" in signal && signal.shape)) {
    if (signal.type === "file") return storedSignal(signal);
    const { x, breakpoints } = drawSignal(n, q, random, signal as SignalSpec, signals);
    return { x, jumps: breakpoints.length, breakpoints };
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
export function energyRankOf(instance: Instance, own: number, registry: Registry = BUILT_IN): number {
  const random = streamOf(instance, "rivals");
  const q = (instance.kOverM * instance.m) / instance.n;
  const signs = Array.from({ length: REFERENCE_SIGNALS }, () =>
    Math.sign(own - energy(drawTruth(instance, q, random, registry).x)),
  );
  return (1 + mean(signs)) / 2;
}

/** Returns the measurements of H x, and the variance of all that noise and channel have added to it. */
function measure(clean: Float64Array, instance: Instance, registry: Registry): { y: Float64Array; variance: number } {
  const { snrDb, channel } = instance;
  const variance = snrDb === undefined ? instance.noiseVariance : energy(clean) / clean.length / 10 ** (snrDb / 10);
  const noise = streamOf(instance, "noise");
  const y = clean.map((value) => value + Math.sqrt(variance) * noise.normal());
  if (!channel) return { y, variance };
  const { type, ...options } = channel;
  const readings = registry.channels[type].apply(y, options, streamOf(instance, "channel"));
  return { y: readings, variance: variance + mean(readings.map((value, j) => (value - y[j]) ** 2)) };
}

export type DrawnProblem = Problem & Pick<Truth, "jumps" | "breakpoints"> & { trueSignal: Float64Array; model: Model };

export function drawInstance(instance: Instance, workspace: Workspace, registry: Registry = BUILT_IN): DrawnProblem {
  const { n, m, kOverM, signal, matrix } = instance;
  const stream = (name: string): Random => streamOf(instance, name);
  const q = (kOverM * m) / n;
  const { x, jumps, breakpoints, shape, finer } = drawTruth(instance, q, stream("signal"), registry);
  const H = planMatrix(matrix, { rows: m, cols: n, image: shape }, registry.matrices).create(
    stream("matrix"),
    workspace,
  );
  const { y, variance } = measure((finer && H.measureFiner?.(...finer)) ?? apply(H, x), instance, registry);
  return {
    H,
    y,
    shape,
    model: { q, sigma0: signal.sigma0, noiseVariance: variance },
    seed: Math.floor(2 ** 31 * stream("solver").uniform()),
    trueSignal: x,
    jumps,
    breakpoints,
  };
}

/** Returns what an instance names, any of which may be a plug-in's or a file. */
export const usesOf = ({ matrix, signal, channel }: Instance): Uses => ({ matrix, signal, channel });
