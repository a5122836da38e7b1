export { transposed } from "./entries.ts";
export { readMatrix, readVector } from "./read.ts";
