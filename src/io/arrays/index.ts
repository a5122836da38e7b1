export { transposed } from "./entries.ts";
export { readMatrix, readVector, splitSource } from "./read.ts";
