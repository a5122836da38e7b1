// The state of the Potts sampler, and its three moves. `assembly/potts.ts` describes each.
import type { Random } from "../base/random.ts";
import type { ImageShape } from "../base/shape.ts";
import type { Workspace } from "./workspace.ts";

export const POTTS_BYTES_PER_PIXEL = 85;

export class PottsField {
  /** A column of border lies between rows. */
  private readonly stride: number;
  private readonly end: number;
  private readonly z: Float64Array;
  private readonly labels: Int32Array;
  private readonly levels: Float64Array;
  /** For each pixel, the sums over sweeps of the mean and the mean square of level - z. */
  private readonly moments: Float32Array;
  private readonly clusters: Int32Array;
  private readonly scratch: Int32Array[];
  private used = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: ImageShape,
  ) {
    const [height, width] = shape;
    this.stride = width + 1;
    this.end = (height + 1) * this.stride;
    const places = this.end + this.stride;
    this.z = workspace.doubles(places);
    this.labels = workspace.words(places);
    this.clusters = workspace.words(places);
    this.moments = workspace.floats(2 * places);
    // Each move may give every pixel a new label.
    this.levels = workspace.doubles(3 * places);
    this.scratch = [0, 1, 2].map(() => workspace.words(3 * places));
  }

  /** Starts with each pixel of z = image / deviation in a label of its own. */
  reset(image: Float64Array, deviation: number, random: Random): void {
    this.forEachPixel((pixel, at) => {
      this.z[at] = image[pixel] / deviation;
      this.labels[at] = pixel + 1;
    });
    this.used = image.length + 1;
    this.moments.fill(0);
    this.workspace.kernels.seedPotts(random.word(), random.word());
  }

  drawLevels(): void {
    const [renamed, sizes] = this.scratch.map(({ byteOffset }) => byteOffset);
    this.used = this.workspace.kernels.drawLevels(...this.field(), renamed, sizes, this.levels.byteOffset);
  }

  movePixels(coupling: number, novelty: number, recorded: boolean): void {
    const moments = recorded ? this.moments.byteOffset : 0;
    this.used = this.workspace.kernels.movePixels(...this.field(), this.levels.byteOffset, coupling, novelty, moments);
  }

  moveClusters(coupling: number, novelty: number): void {
    const [members, seen, offers] = this.scratch.map(({ byteOffset }) => byteOffset);
    const levels = this.levels.byteOffset;
    const clusters = this.clusters.byteOffset;
    const { kernels } = this.workspace;
    this.used = kernels.moveClusters(...this.field(), levels, coupling, novelty, clusters, members, seen, offers);
  }

  /** Visits each pixel with its two sums. */
  readMoments(visit: (pixel: number, first: number, second: number) => void): void {
    this.forEachPixel((pixel, at) => visit(pixel, this.moments[2 * at], this.moments[2 * at + 1]));
  }

  private field(): [stride: number, end: number, z: number, labels: number, used: number] {
    return [this.stride, this.end, this.z.byteOffset, this.labels.byteOffset, this.used];
  }

  private forEachPixel(visit: (pixel: number, at: number) => void): void {
    const [height, width] = this.shape;
    for (let row = 0; row < height; row++)
      for (let column = 0; column < width; column++) visit(row * width + column, (row + 1) * this.stride + column);
  }
}
