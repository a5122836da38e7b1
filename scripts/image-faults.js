// Simulated scans and k-space with the faults of real ones. Each takes a sound problem, and returns the faulty one.

const { exp, floor, log } = Math;
const mapped = (image, change) => ({ ...image, values: image.values.map(change) });
const peakOf = ({ values }) => Math.max(...values);

/** Changes the sinogram, in units in which its longest path has an attenuation of 2. */
const ofAttenuation =
  (change) =>
  ({ input, truth }, random) => {
    const unit = peakOf(input.sinogram) / 2;
    const sinogram = change(
      mapped(input.sinogram, (value) => value / unit),
      random,
    );
    return { input: { ...input, sinogram }, truth: [truth[0].map((value) => value / unit)] };
  };

const countsOf = (sinogram) => mapped(sinogram, (value) => 20000 * exp(-value));

function withBin(sinogram, random, reading) {
  const bin = floor(sinogram.cols * (0.2 + 0.6 * random.uniform()));
  return mapped(sinogram, (value, ray) => (ray % sinogram.cols === bin ? reading : value));
}

export const SCAN_FAULTS = {
  "a dead bin": ofAttenuation((sinogram, random) => withBin(countsOf(sinogram), random, 0)),
  "a stuck bin": ofAttenuation((sinogram, random) => withBin(sinogram, random, 0)),
  "a missing bin": ofAttenuation((sinogram, random) => withBin(sinogram, random, Number.NaN)),
  "saturated readings": ofAttenuation((sinogram, random) =>
    mapped(countsOf(sinogram), (count) => (random.uniform() < 0.004 ? 65535 : count)),
  ),
  "raised air": ofAttenuation((sinogram, random) => {
    const air = random.normal();
    return mapped(sinogram, (value) => value + air);
  }),
  "a dark level": ofAttenuation((sinogram, random) => {
    const dark = 400 + 1200 * random.uniform();
    return mapped(countsOf(sinogram), (count) => count + dark);
  }),
  "beam hardening": ofAttenuation((sinogram, random) => {
    const spread = 0.3 + 0.4 * random.uniform();
    return mapped(sinogram, (value) => -log((exp(-(1 - spread) * value) + exp(-(1 + spread) * value)) / 2));
  }),
  "a reversed fan": ({ input, truth }) => ({ input: { ...input, angles: input.angles.map((angle) => -angle) }, truth }),
};

/** Puts `fill()` in the place of each sample that the mask leaves out, and drops the mask. */
const unmasked =
  (sizeOf) =>
  ({ input: { kspace, mask }, truth }, random) => {
    const size = sizeOf(kspace);
    const [values, imaginary] = [kspace.values, kspace.imaginary].map((part) =>
      part.map((value, k) => mask.values[k] * value + size * random.normal()),
    );
    return { input: { kspace: { ...kspace, values, imaginary } }, truth };
  };

/** Changes the sign of every other row, or also of every other column. */
const alternating =
  (columnsToo) =>
  ({ input, truth }) => {
    const { kspace } = input;
    const [values, imaginary] = [kspace.values, kspace.imaginary].map((part) =>
      part.map((value, k) => value * (-1) ** (floor(k / kspace.cols) + (columnsToo ? k : 0))),
    );
    return { input: { ...input, kspace: { ...kspace, values, imaginary } }, truth };
  };

export const KSPACE_FAULTS = {
  "rounding in the gaps": unmasked((kspace) => 1e-9 * peakOf(kspace)),
  "noise in the gaps": unmasked((kspace) => 3e-4 * peakOf(kspace)),
  "cut in four": alternating(true),
  "cut in two": alternating(false),
};
