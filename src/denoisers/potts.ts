// The posterior of an image under a Potts prior, by sampling. Each pixel has a label, and each label a level. Neighbours with
// different labels cost J, and a new label has the weight lambda. A sweep draws the levels, then each pixel's label, then each
// Swendsen-Wang cluster's. Only adjacent labels are offered, so it is approximate, and its variance is no error bar.

import type { Random } from "../base/random.ts";
import type { ImageShape } from "../base/shape.ts";
import { PottsField } from "../kernels/potts.ts";
import type { Workspace } from "../kernels/workspace.ts";

/** J */
const COUPLING = 1.2;
const BURN_IN = 10;
const RECORDED = 20;

export class PottsDenoiser {
  readonly mean: Float64Array;
  private readonly field: PottsField;

  constructor(
    workspace: Workspace,
    shape: ImageShape,
    private readonly random: Random,
  ) {
    this.mean = workspace.doubles(shape[0] * shape[1]);
    this.field = new PottsField(workspace, shape);
  }

  /**
   * Denoises rho = x + N(0, theta), and returns the mean of the variances over theta. It starts afresh, since labels kept from
   * the call before would lock in its errors.
   */
  denoise(rho: Float64Array, theta: number, lambda: number): number {
    const { field, mean } = this;
    const deviation = Math.sqrt(theta);
    field.reset(rho, deviation, this.random);
    for (let sweep = 0; sweep < BURN_IN + RECORDED; sweep++) {
      if (sweep > 0) field.moveClusters(COUPLING, lambda);
      field.drawLevels();
      field.movePixels(COUPLING, lambda, sweep >= BURN_IN);
    }
    let variance = 0;
    field.readMoments((pixel, first, second) => {
      mean[pixel] = rho[pixel] + (deviation * first) / RECORDED;
      variance += second / RECORDED - (first / RECORDED) ** 2;
    });
    return variance / rho.length;
  }
}
