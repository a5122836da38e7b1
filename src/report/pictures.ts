// Images in grey, each pixel a square.

import { encode } from "fast-png";
import { significant } from "../base/rounding.ts";
import { clamp } from "../base/vector.ts";
import { pixelsOf, type Thumbnail } from "../io/thumbnail.ts";
import { layer, panel, type Spec } from "./chart.ts";

/** The values that are drawn black and white. */
export type GreyScale = [black: number, white: number];

export const SIDE = 128;
/** Viewers smooth a picture that they enlarge, so it is enlarged first. */
const LEAST_PIXELS = 256;

export function rangeOf(values: Float32Array): GreyScale {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return [low, high > low ? high : low + 1];
}

export const describeGrey = ([black, white]: GreyScale): string =>
  `black is ${significant(black, 3)} and white is ${significant(white, 3)}`;

/** Returns a panel that shows a picture. One that is `stretched` fills a square. */
export function greyPanel(
  title: string[],
  picture: Thumbnail,
  [black, white]: GreyScale,
  side = SIDE,
  stretched = false,
): Spec {
  const values = pixelsOf(picture);
  const rows = picture.height;
  const cols = picture.width;
  const [down, across] = [rows, cols].map((length) => (stretched ? length : Math.max(rows, cols)));
  const height = Math.ceil(LEAST_PIXELS / down) * rows;
  const width = Math.ceil(LEAST_PIXELS / across) * cols;
  const data = new Uint8Array(height * width).map((_, k) => {
    const value =
      values[Math.floor((Math.floor(k / width) * rows) / height) * cols + Math.floor(((k % width) * cols) / width)];
    return Math.round(255 * clamp((value - black) / (white - black), 0, 1));
  });
  const url = `data:image/png;base64,${Buffer.from(encode({ width, height, data, channels: 1 })).toString("base64")}`;
  const whole = (field: string): Spec => ({ field, type: "quantitative", scale: { domain: [0, 1] }, axis: null });
  const encoding = {
    x: whole("low"),
    x2: { field: "high" },
    y: whole("low"),
    y2: { field: "high" },
    url: { field: "url" },
  };
  return panel(
    title,
    [layer([{ low: 0, high: 1, url }], { type: "image", smooth: false, aspect: false }, encoding)],
    (side * cols) / across,
    (side * rows) / down,
  );
}

export const errorScale = ([black, white]: GreyScale): GreyScale => [0, white - black];
export const greyNote = (grey: GreyScale): string =>
  `In the images ${describeGrey(grey)}. The size of the error has the same scale, from black at 0`;
