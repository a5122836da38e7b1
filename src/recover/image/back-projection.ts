// The reconstruction of a scan that needs no prior.
import { fourierTransform, nextPowerOfTwo } from "../../base/fourier.ts";
import { pixelCentres, viewFrom } from "../../operators/images/projector.ts";
import { viewsOf } from "./axis.ts";
import type { Tomography } from "./ct.ts";

/** Filtered back-projection, with the ramp filter of Ramachandran and Lakshminarayanan. */
export function filteredBackProjection({ shape: [size], scan, sinogram, unit }: Tomography): Float64Array {
  const { bins, angles } = scan;
  const { xOf, yOf } = pixelCentres([size, size], scan);
  const length = nextPowerOfTwo(2 * bins);
  const transform = fourierTransform(length);
  const [line, spectrum, ramp] = [0, 1, 2].map(() => new Float64Array(2 * length));
  line[0] = 1 / 4;
  for (let k = 1; k < length / 2; k += 2) line[2 * k] = line[2 * (length - k)] = -1 / (Math.PI * k) ** 2;
  transform(line, ramp);
  const image = new Float64Array(size * size);
  for (const [view, values] of viewsOf(sinogram).entries()) {
    line.fill(0);
    for (let k = 0; k < bins; k++) line[2 * k] = values[k] / Math.hypot(1, (k - scan.axis) / scan.source);
    transform(line, spectrum);
    // The transform of the conjugate is the conjugate of the inverse.
    transform(
      spectrum.map((value, k) => (k % 2 ? -value : value) * ramp[k - (k % 2)]),
      line,
    );
    const { place, depth } = viewFrom(scan, angles[view]);
    for (let i = 0; i < image.length; i++) {
      const x = xOf(i % size);
      const y = yOf(Math.floor(i / size));
      const at = place(x, y);
      const k = Math.floor(at);
      if (k >= 0 && k < bins - 1)
        image[i] += (line[2 * k] + (at - k) * (line[2 * k + 2] - line[2 * k])) / depth(x, y) ** 2;
    }
  }
  return image.map((value) => (value * Math.PI) / (angles.length * length * unit));
}
