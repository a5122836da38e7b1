export { type Entries, transposed } from "./entries.ts";
export { type Measurements, readMeasurements } from "./measurements.ts";
export { readMatrix, readVector, splitSource } from "./read.ts";
