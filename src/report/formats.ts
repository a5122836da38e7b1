export const FORMATS = ["svg", "png", "pdf", "vl"] as const;
export type Format = (typeof FORMATS)[number];
export const USUAL_FORMATS: Format[] = ["svg", "png"];

/** vl is the figure's Vega-Lite spec. */
export const fileOf = (stem: string, format: Format): string => `${stem}.${format === "vl" ? "vl.json" : format}`;
