// Markers, and the samples of lines that a legend shows, as SVG paths.

import type { Marker } from "../base/series-style.ts";

/** The corners of each marker, as x, y, x, y and so on, at a radius of about 1. */
const CORNERS: Record<Marker, number[]> = {
  circle: Array.from({ length: 32 }, (_, k) => Math.cos((Math.PI / 8) * Math.floor(k / 2) - (Math.PI / 2) * (k % 2))),
  square: [-1, -1, 1, -1, 1, 1, -1, 1],
  diamond: [0, -1.1, 1.1, 0, 0, 1.1, -1.1, 0],
  cross: [
    -1, -0.4, -0.4, -0.4, -0.4, -1, 0.4, -1, 0.4, -0.4, 1, -0.4, 1, 0.4, 0.4, 0.4, 0.4, 1, -0.4, 1, -0.4, 0.4, -1, 0.4,
  ],
  stroke: [-1, -0.2, 1, -0.2, 1, 0.2, -1, 0.2],
  "triangle-up": [0, -0.9, 1, 0.9, -1, 0.9],
  "triangle-down": [-1, -0.9, 1, -0.9, 0, 0.9],
  "triangle-left": [-0.9, 0, 0.9, -1, 0.9, 1],
  "triangle-right": [-0.9, -1, 0.9, 0, -0.9, 1],
  star: [0, -1.2, 0.3, -0.4, 1.1, -0.4, 0.5, 0.2, 0.7, 1, 0, 0.5, -0.7, 1, -0.5, 0.2, -1.1, -0.4, -0.3, -0.4],
  saltire: [-1, -0.6, -0.6, -1, 0, -0.4, 0.6, -1, 1, -0.6, 0.4, 0, 1, 0.6, 0.6, 1, 0, 0.4, -0.6, 1, -1, 0.6, -0.4, 0],
  hourglass: [-0.9, -0.9, 0.9, -0.9, -0.9, 0.9, 0.9, 0.9],
};

function polygon(corners: number[], scale = 1): string {
  return `M${corners.map((value) => Number((scale * value).toFixed(3))).join()}Z`;
}

/** Returns a marker as Vega takes it: by name, or as a path if Vega lacks it. */
export const shapeOf = (marker: Marker): string =>
  ["star", "saltire", "hourglass"].includes(marker) ? polygon(CORNERS[marker]) : marker;

/** The length of a legend's sample, and the radius of the marker in its middle, in pixels. */
export const SAMPLE_LENGTH = 36;
const MARKER_RADIUS = 3.6;

export interface LineStyle {
  /** The lengths of dashes and gaps, in turn, in pixels. */
  dash: number[];
  width: number;
  marker?: Marker;
}

/** Returns the outline of a sample of a line, from -1 to 1. A legend's symbol is one shape, so each dash is a rectangle of it. */
export function sampleOf({ dash, width, marker }: LineStyle): string {
  const end = SAMPLE_LENGTH / 2;
  const edge = width / 2;
  let path = marker ? polygon(CORNERS[marker], MARKER_RADIUS / end) : "";
  // With a marker, the pattern starts afresh on each side of it.
  for (const [from, to] of marker
    ? [
        [-end, -MARKER_RADIUS],
        [MARKER_RADIUS, end],
      ]
    : [[-end, end]]) {
    const pattern = dash[1] > 0 ? dash : [to - from, 1];
    for (let left = from, k = 0; left < to; left += pattern[k++ % pattern.length]) {
      const right = Math.min(left + pattern[k % pattern.length], to);
      if (k % 2 === 0) path += polygon([left, -edge, right, -edge, right, edge, left, edge], 1 / end);
    }
  }
  return path;
}
