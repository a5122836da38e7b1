export { type Axis, type Entries, transposed } from "./entries.ts";
export { type ImageEntries, isPictureFile, readImage, readRealImage } from "./images.ts";
export { type Measurements, pictureSides, readColumn, readMeasurements } from "./measurements.ts";
export { decodePicture } from "./picture.ts";
export { readMatrix, splitSource } from "./read.ts";
export { type Arrays, matPieces, npyImage, npzBytes, tiffImage } from "./write.ts";
