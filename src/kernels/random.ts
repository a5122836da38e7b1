// Bulk random draws into arrays of a workspace. Each may write up to 8 entries past the end of `out`.
import type { Random } from "../base/random.ts";
import type { Workspace } from "./workspace.ts";

export class BulkRandom {
  private readonly state: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    random: Random,
  ) {
    this.state = workspace.words(16);
    for (let i = 0; i < this.state.length; i++) this.state[i] = random.word();
  }

  normals(out: Float32Array, std: number): void {
    this.workspace.kernels.fillGaussian(this.state.byteOffset, out.byteOffset, out.length, std);
  }

  /** +size or -size. */
  signs(out: Float32Array, size: number): void {
    this.workspace.kernels.fillSigns(this.state.byteOffset, out.byteOffset, out.length, size);
  }
}
