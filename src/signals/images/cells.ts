// The Voronoi cells of uniform random sites, each with a standard normal level.
import { z } from "zod";
import { defineImage } from "./definition.ts";

const USUAL_CELLS = 40;

export const cells = defineImage({
  options: z.strictObject({
    cells: z.int().min(2).max(2000).optional().describe(`how many, for type: cells; ${USUAL_CELLS} by default`),
  }),
  describe: ({ cells: count = USUAL_CELLS }) => `images of ${count} cells`,
  draw([height, width], random, { cells: count = USUAL_CELLS }) {
    const place = (): number => 2 * random.uniform() - 1;
    const sites = Array.from({ length: count }, () => ({ u: place(), v: place(), level: random.normal() }));
    return (u, v) => {
      let least = Infinity;
      let level = 0;
      for (const site of sites) {
        const distance = (width * (u - site.u)) ** 2 + (height * (v - site.v)) ** 2;
        if (distance >= least) continue;
        least = distance;
        level = site.level;
      }
      return level;
    };
  },
});
