// Parallel views at even angles, in strips one pixel wide. The image's centre is on the edge of a bin.
import { z } from "zod";
import { Grid } from "../../kernels/grid.ts";
import { defineMatrix, imageOf, type MatrixSize } from "../definition.ts";
import { nearestCount } from "./counts.ts";
import { inDoubles } from "./image-map.ts";
import { countRays, projector, projectorBytes, raysOf, type Scan, sinogramOf, viewSpans } from "./projector.ts";

const MOST_VIEWS = 3600;

const options = z.strictObject({
  views: z.int().min(1).max(MOST_VIEWS).optional().describe("so many views, in place of those that M/N gives"),
  span: z.number().positive().max(360).default(180).describe("the degrees over which they are spread"),
});

function scanOf(shape: MatrixSize, { views, span }: z.output<typeof options>): Scan {
  const image = imageOf(shape, "radon");
  const bins = 2 * Math.ceil(Math.hypot(...image) / 2);
  const withViews = (count: number): Scan => ({
    angles: Array.from({ length: count }, (_, view) => (((view + 0.5) / count) * span * Math.PI) / 180),
    bins,
    axis: (bins - 1) / 2,
    pixel: 1,
    source: Infinity,
  });
  return withViews(
    views ?? nearestCount((count) => countRays(viewSpans(image, withViews(count))), shape.rows, MOST_VIEWS),
  );
}

export const radon = defineMatrix({
  summary: "for images: parallel X-ray views",
  options,
  mayBeTall: true,
  unmixed: () => true,
  fixesRows: ({ views }) => views !== undefined,
  rowsFor: (shape, own) => countRays(viewSpans(imageOf(shape, "radon"), scanOf(shape, own))),
  describeRows: (shape, own) => `${scanOf(shape, own).angles.length} views`,
  bytes: (shape, own) => projectorBytes(imageOf(shape, "radon"), scanOf(shape, own)),
  create(shape, own, _random, workspace) {
    const image = imageOf(shape, "radon");
    const scan = scanOf(shape, own);
    const map = projector(new Grid(workspace, image), scan);
    return {
      ...inDoubles(map),
      workspace,
      frobeniusSquared: shape.cols,
      measureFiner(scene, fineness) {
        const sinogram = sinogramOf(scene, [fineness * image[0], fineness * image[1]], {
          ...scan,
          pixel: 1 / fineness,
        });
        return raysOf(sinogram, image, scan).map((value) => map.gain * value);
      },
    };
  },
});
