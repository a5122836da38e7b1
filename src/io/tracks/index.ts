export { FOLDED } from "./alleles.ts";
export { NO_GENE } from "./conventions.ts";
export { distance, splitAtGaps, wideGap } from "./gaps.ts";
export { readTracks, trackOptions } from "./read.ts";
export { type NamedSample, readSamples } from "./samples.ts";
export { type Axes, digestTracks, type Track, withProbes } from "./track.ts";
