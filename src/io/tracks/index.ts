export { looksLinear } from "./checks.ts";
export { NO_GENE } from "./conventions.ts";
export { distance, splitAtGaps, wideGap } from "./gaps.ts";
export { readTracks, trackOptions } from "./read.ts";
export { type NamedSample, readSamples } from "./samples.ts";
export { clockOf, formatPosition, positionOf } from "./times.ts";
export { type Axes, digestTracks, type Track } from "./track.ts";
