// A matrix of tomography, as `assembly/shadows.ts` stores it.
import type { Workspace } from "./workspace.ts";

export const RAYS_PER_SHADOW = 3;
export const BYTES_PER_SHADOW = 8;
const LARGEST_WEIGHT = 65535;

export class Shadows {
  private readonly entries: Uint16Array;
  private readonly starts: Int32Array;
  private readonly sums: Float32Array;
  private readonly unit: number;

  /** Allocates the layers. Each counts its rays from its entry of `starts`. No weight may exceed `largest`. */
  constructor(
    private readonly workspace: Workspace,
    private readonly pixels: number,
    private readonly rays: number,
    starts: number[],
    largest: number,
  ) {
    const { buffer, byteOffset, length } = workspace.shorts(4 * pixels * starts.length);
    this.entries = new Uint16Array(buffer, byteOffset, length).fill(0);
    this.starts = workspace.words(starts.length);
    this.starts.set(starts);
    this.sums = workspace.floats(4 * (rays + 2));
    this.unit = largest / LARGEST_WEIGHT;
  }

  /** Sets one of a shadow's weights, and returns it as it is stored. */
  set(pixel: number, layer: number, firstRay: number, k: number, weight: number): number {
    const at = 4 * (pixel * this.starts.length + layer);
    this.entries[at + k] = Math.round(weight / this.unit);
    this.entries[at + RAYS_PER_SHADOW] = firstRay;
    return this.entries[at + k] * this.unit;
  }

  cast(gain: number, x: Float32Array, out: Float32Array): void {
    const { pixels, rays, starts, entries, sums } = this;
    const from = x.byteOffset;
    const to = out.byteOffset;
    const shadows = entries.byteOffset;
    const firsts = starts.byteOffset;
    const scale = gain * this.unit;
    this.workspace.kernels.castShadows(pixels, starts.length, rays, shadows, firsts, scale, from, sums.byteOffset, to);
  }

  gather(gain: number, r: Float32Array, out: Float32Array): void {
    const { pixels, starts, entries } = this;
    const shadows = entries.byteOffset;
    const firsts = starts.byteOffset;
    const scale = gain * this.unit;
    this.workspace.kernels.gatherShadows(pixels, starts.length, shadows, firsts, scale, r.byteOffset, out.byteOffset);
  }
}
