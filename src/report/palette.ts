// Colours and markers for the series that declare none.

import type { Marker, SeriesStyle } from "../base/series-style.ts";

export const MARKERS: Marker[] = [
  "circle",
  "square",
  "triangle-up",
  "diamond",
  "cross",
  "triangle-down",
  "star",
  "saltire",
  "hourglass",
  "triangle-left",
  "triangle-right",
];

/** From Paul Tol's colour-blind-safe sets, and then some that lie between those. */
const COLOURS =
  "#ee3377 #4477aa #228833 #ccbb44 #66ccee #aa3377 #bbbbbb #ee7733 #663300 #9966ff #225555 #ffaabb #0000ee #88dd55 #ee44ee #aa0000".split(
    " ",
  );

/** Returns a colour such as #0072b2 in the Oklab space (Ottosson, 2020), where distance follows what the eye sees. */
function oklab(colour: string): number[] {
  const [r, g, b] = [1, 3, 5]
    .map((at) => Number.parseInt(colour.slice(at, at + 2), 16) / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  const long = Math.cbrt(0.4122 * r + 0.5363 * g + 0.0514 * b);
  const medium = Math.cbrt(0.2119 * r + 0.6807 * g + 0.1074 * b);
  const short = Math.cbrt(0.0883 * r + 0.2817 * g + 0.63 * b);
  return [
    0.2105 * long + 0.7936 * medium - 0.0041 * short,
    1.978 * long - 2.4286 * medium + 0.4506 * short,
    0.0259 * long + 0.7828 * medium - 0.8087 * short,
  ];
}

function colourDistance(first: string, second: string): number {
  const other = oklab(second);
  return Math.hypot(...oklab(first).map((value, k) => value - other[k]));
}

/** Thin lines whose colours are this far apart are told apart at a glance. Black and white are 1 apart. */
const DISTINCT = 0.18;

/** Returns the first colour that is distinct from all those in use, or else the least like them, with the least used marker. */
export function spareStyle(used: SeriesStyle[]): SeriesStyle {
  const distances = COLOURS.map((colour) =>
    Math.min(DISTINCT, ...used.map((one) => colourDistance(colour, one.colour))),
  );
  const farthest = Math.max(...distances);
  const colour = COLOURS[farthest > 0 ? distances.indexOf(farthest) : used.length % COLOURS.length];
  const uses = MARKERS.map((marker) => used.filter((one) => one.marker === marker).length);
  return { colour, marker: MARKERS[uses.indexOf(Math.min(...uses))] };
}
