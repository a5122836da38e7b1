// An outlier leaves no residual if a few jumps can explain it: two through the identity, three through running sums. Its row then has
// a leverage near 1 in the regression of y on those jumps, and no other row can vouch for the feature of x that they make.

import { indices } from "../../base/random.ts";
import {
  cumulative,
  differences,
  dot,
  energy,
  maxAbs,
  mean,
  rootMeanSquare,
  sum,
  variation,
} from "../../base/vector.ts";
import { apply } from "../../operators/operator.ts";
import type { Answer, Data } from "./answer.ts";

/** A large feature has large jumps. So only this many are searched, and only those over this share of the largest. */
const SEARCHED = { count: 12, least: 0.1 };
const LONE_LEVERAGE = 0.9;
/**
 * The widest feature that counts as a spike, as a share of x's length. A slow Fourier or Hadamard row is lone too, but its
 * wave is as likely to be real as any other.
 */
const WIDEST_SPIKE = 1 / 3;
/** The share of x's variance from which spikes matter. */
const LARGE_SPIKES = 0.05;

/** A y, and the sizes of the searched jumps that make it. */
interface Response {
  image: Float64Array;
  sizes: Float64Array;
}

function largestSites(jumps: Float64Array): number[] {
  const least = SEARCHED.least * maxAbs(jumps);
  return Array.from(indices(jumps.length).filter((site) => Math.abs(jumps[site]) > least))
    .sort((a, b) => Math.abs(jumps[b]) - Math.abs(jumps[a]))
    .slice(0, SEARCHED.count);
}

function addScaled(to: Response, factor: number, { image, sizes }: Response): void {
  for (let j = 0; j < image.length; j++) to.image[j] += factor * image[j];
  for (let k = 0; k < sizes.length; k++) to.sizes[k] += factor * sizes[k];
}

/** Gram-Schmidt. A response that the others already span is left out. */
function orthonormal(responses: Response[]): Response[] {
  const basis: Response[] = [];
  for (const response of responses) {
    const before = rootMeanSquare(response.image);
    for (const other of basis) addScaled(response, -dot(response.image, other.image), other);
    const left = rootMeanSquare(response.image);
    if (!(left > 1e-6 * before)) continue;
    const length = left * Math.sqrt(response.image.length);
    for (const part of [response.image, response.sizes]) for (let k = 0; k < part.length; k++) part[k] /= length;
    basis.push(response);
  }
  return basis;
}

/** An entry of the longest segment. A spike leaves that as it is. */
function anchorOf(sites: number[], length: number): number {
  const ends = Float64Array.of(-1, ...sites, length - 1).sort();
  const lengths = differences(ends);
  return ends[1 + lengths.indexOf(maxAbs(lengths))];
}

/** The share of its entries that hold its energy, which is 1 / kurtosis. */
function extentOf(feature: Float64Array): number {
  const peak = maxAbs(feature);
  const squares = feature.map((value) => (value / peak) ** 2);
  return (mean(squares) * sum(squares)) / energy(squares);
}

/** The rows that each alone make a spike in the estimate, if those spikes are large together. */
export function loneRows({ H, weights }: Data, { estimate, std, instrument }: Answer): number[] {
  const unit = maxAbs(estimate) || 1;
  const [x, doubt] = [estimate, std].map((values) => values.map((value) => value / unit));
  const jumps = differences(x);
  const sites = largestSites(jumps);
  const anchor = anchorOf(sites, H.cols);
  const signalOf = (sizes: Float64Array): Float64Array => {
    const steps = new Float64Array(jumps.length);
    for (const [k, site] of sites.entries()) steps[site] = sizes[k];
    const levels = cumulative(steps);
    return levels.map((level) => level - levels[anchor]);
  };
  const none = (): Float64Array => new Float64Array(sites.length);
  const basis = orthonormal([
    ...(instrument.offset === undefined ? [] : [{ image: weights.slice(), sizes: none() }]),
    ...sites.map((_, k) => none().with(k, 1)).map((sizes) => ({ image: apply(H, signalOf(sizes)), sizes })),
  ]);
  const leverage = (row: number): number => basis.reduce((total, { image }) => total + image[row] ** 2, 0);

  /** The jumps that would move this row alone, times as much of them as the estimate holds. */
  const featureOf = (row: number): Float64Array => {
    const own = none().map((_, k) => sum(basis.map(({ image, sizes }) => image[row] * sizes[k])));
    const shape = own.map((size) => size / maxAbs(own));
    const held = sum(sites.map((site, k) => jumps[site] * shape[k])) / energy(shape);
    return signalOf(shape.map((size) => held * size));
  };
  const spikes = Array.from(indices(H.rows).filter((row) => leverage(row) > LONE_LEVERAGE))
    .map((row) => ({ row, feature: featureOf(row) }))
    .filter(({ feature }) => extentOf(feature) < WIDEST_SPIKE);
  const share = sum(spikes.map(({ feature }) => energy(feature))) / (variation(x) + energy(doubt));
  return share > LARGE_SPIKES ? spikes.map(({ row }) => row) : [];
}
