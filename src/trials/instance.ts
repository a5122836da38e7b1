import type { Workspace } from "../kernels/workspace.ts";
import { randomStream } from "../numerics/random.ts";
import { apply } from "../operators/operator.ts";
import { type MatrixSpec, planMatrix } from "../operators/registry.ts";
import { type FixedSignal, storedSignal } from "../plugins/file-signal.ts";
import { BUILT_IN, type Registry } from "../plugins/registry.ts";
import type { Signal } from "../signals/definition.ts";
import { drawSignal, type SignalSpec } from "../signals/registry.ts";
import type { Problem } from "../solvers/solver.ts";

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

const counted = ({ breakpoints, ...signal }: Signal) => ({ ...signal, jumps: breakpoints.length });

export function drawInstance(
  instance: Instance,
  workspace: Workspace,
  { matrices }: Registry = BUILT_IN,
): Problem & { trueSignal: Float64Array; jumps: number } {
  const { seed, n, m, kOverM, signal, matrix, noiseVariance, trial } = instance;
  const stream = (name: string) => randomStream(seed, { stream: name, n, m, kOverM, trial });
  const q = (kOverM * m) / n;
  const H = planMatrix(matrix, { rows: m, cols: n }, matrices).create(stream("matrix"), workspace);
  const { x, jumps, shape }: ReturnType<typeof counted> =
    signal.type === "file" ? storedSignal(signal.path) : counted(drawSignal(n, q, stream("signal"), signal));
  const noise = stream("noise");
  const y = apply(H, x).map((clean) => clean + Math.sqrt(noiseVariance) * noise.normal());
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
