// Each jump goes to any other of a few levels, which lie sigma0 apart about zero.
import { z } from "zod";
import { defineSignal } from "./definition.ts";
import { drawSites } from "./sites.ts";

export const levels = defineSignal({
  options: z.strictObject({
    levels: z.int().min(2).max(1000).optional().describe("how many, for type: levels; two by default"),
  }),
  describe: ({ levels: count = 2 }) => `signals of ${count} levels`,
  draw(n, q, random, { sigma0, jumps, levels: count = 2 }) {
    const breakpoints = drawSites(n, q, random, jumps).filter((i) => i > 0);
    const x = new Float64Array(n);
    let level = Math.floor(count * random.uniform());
    for (const [k, start] of [0, ...breakpoints].entries()) {
      x.fill(sigma0 * (level - (count - 1) / 2), start, breakpoints[k]);
      level = (level + 1 + Math.floor((count - 1) * random.uniform())) % count;
    }
    return { x, breakpoints };
  },
});
