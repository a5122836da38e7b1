// Where the image's pixels lie. The `radon` of scikit-image, of Octave and of MATLAB makes pixels one bin wide, and turns the image about
// the middle of a pixel. Their sinograms are known by their number of bins, and by an axis that falls on the middle of one.

const { abs, ceil, floor, SQRT2 } = Math;

/** For each tool, its bins for a padded image of n x n, and how far the axis then lies below and to the right of an even image's middle. */
const TOOLS = [
  { name: "scikit-image", bins: (n: number): number => ceil(SQRT2 * n), shift: 0.5 },
  { name: "Octave", bins: (n: number): number => 2 * ceil((SQRT2 * n) / 2 + 1) + 1, shift: -0.5 },
  { name: "MATLAB", bins: (n: number): number => 2 * ceil(SQRT2 * floor(n / 2)) + 3, shift: -0.5 },
];
/** An axis within this many bins of a tool's is that one. */
const NEAR = 0.2;

/** Returns the tool whose sinogram of an image of this `size` this is, if any. */
export function toolFor(size: number, bins: number, axis: number): { name: string; shift: number } | undefined {
  if (!(abs(axis - (bins >> 1)) <= NEAR)) return undefined;
  const tool = size === bins ? TOOLS[0] : TOOLS.find((one) => one.bins(size) === bins);
  return tool && { name: tool.name, shift: size % 2 === 0 ? tool.shift : 0 };
}
