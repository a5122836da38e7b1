export const FORMATS = ["svg", "png", "pdf"] as const;
export type Format = (typeof FORMATS)[number];
export const USUAL_FORMATS: Format[] = ["svg", "png"];
