// The posterior of a chain with several kinds of jump. `assembly/tails.ts` has the equations.
import type { ChainPosterior } from "./chain.ts";
import type { Workspace } from "./workspace.ts";

export interface JumpKind {
  q: number;
  mean: number;
  s: number;
}

/** Fills `out`. Returns each kind's expected count, and the sums of its jumps and of their squares. */
export function tailsPosterior(
  workspace: Workspace,
  { kinds, levelVariance }: { kinds: JumpKind[]; levelVariance: number },
  rho: Float64Array,
  theta: Float64Array,
  out: ChainPosterior,
): Float64Array {
  const { kernels } = workspace;
  const n = rho.length;
  const count = kinds.length;
  return workspace.scope(() => {
    const [jumps, observed, noise] = [kinds.flatMap(({ q, mean, s }) => [q, mean, s]), rho, theta].map(
      (values) => workspace.copy(values).byteOffset,
    );
    const [forward, backward, scratch] = [n, n, 0].map((sites) => workspace.reserve(kernels.tailsBytes(sites, count)));
    const [mean, variance, jump, sums] = [n, n, n, 6 * count].map((length) => workspace.doubles(length));
    out.evidence = kernels.tailsFilter(n, count, jumps, levelVariance, observed, noise, forward, backward, scratch);
    kernels.tailsCombine(
      n,
      count,
      jumps,
      forward,
      backward,
      mean.byteOffset,
      variance.byteOffset,
      jump.byteOffset,
      sums.byteOffset,
      scratch,
    );
    out.mean.set(mean);
    out.variance.set(variance);
    out.jumpProbability.set(jump);
    return new Float64Array(3 * count).map((_, k) => sums[2 * k] + sums[2 * k + 1]);
  });
}
