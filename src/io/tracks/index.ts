export { digestTracks, readTracks, type Track, trackOptions } from "./read.ts";
