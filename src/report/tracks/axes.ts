// What the figure of a track calls its axes. It is saved, since figures are drawn from tables alone.

import type { Row } from "../../io/tables.ts";
import type { Axes, Track } from "../../io/tracks/index.ts";

export const AXES = {
  columns: ["sample", "position_name", "value_name", "genomic", "log_ratio"],
  bulky: true,
} as const;

export const axesRow = ({ sample, axes }: Track): Row => ({
  sample,
  position_name: axes?.position ?? "",
  value_name: axes?.value ?? "",
  genomic: Number(axes?.genomic ?? false),
  log_ratio: Number(axes?.logRatio ?? false),
});

export const axesIn = (row: Row): Axes => ({
  position: String(row.position_name),
  value: String(row.value_name),
  genomic: row.genomic === 1,
  logRatio: row.log_ratio === 1,
});
