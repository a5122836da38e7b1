// Products with a sparse matrix whose entries are all +-scale.
import type { Workspace } from "./workspace.ts";

/** Arrays of the workspace. Row j is `entries` from starts[j] up to starts[j+1]: 2 i for a plus in column i, and 2 i + 1 for a minus. */
export interface SignedLists {
  starts: Int32Array;
  entries: Int32Array;
}

export function signedProduct(
  workspace: Workspace,
  { starts, entries }: SignedLists,
  cols: number,
  scale: number,
): (v: Float64Array, out: Float64Array) => void {
  const signed = workspace.doubles(2 * cols);
  const sums = workspace.doubles(starts.length - 1);
  return (v, out) => {
    for (let i = 0; i < cols; i++) {
      signed[2 * i] = v[i];
      signed[2 * i + 1] = -v[i];
    }
    workspace.kernels.sumSelected(
      sums.length,
      starts.byteOffset,
      entries.byteOffset,
      signed.byteOffset,
      scale,
      sums.byteOffset,
    );
    out.set(sums);
  };
}
