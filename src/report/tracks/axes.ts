// What the figure of a track calls its axes. It is saved, since figures are drawn from tables alone.

import { bulky, defineTable, type RowOf } from "../../io/tables.ts";
import type { Axes, Track } from "../../io/tracks/index.ts";

export const AXES = bulky(
  defineTable("axes.csv", {
    sample: "text",
    position_name: "text",
    value_name: "text",
    genomic: "number",
    log_ratio: "number",
  }),
);

export const axesRow = ({ sample, axes }: Track): RowOf<typeof AXES> => ({
  sample,
  position_name: axes?.position ?? "",
  value_name: axes?.value ?? "",
  genomic: Number(axes?.genomic ?? false),
  log_ratio: Number(axes?.logRatio ?? false),
});

export const axesIn = (row: RowOf<typeof AXES>): Axes => ({
  position: row.position_name,
  value: row.value_name,
  genomic: row.genomic === 1,
  logRatio: row.log_ratio === 1,
});
