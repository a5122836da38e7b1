// L entries of +-1/sqrt(L) in each column. They are listed twice, by columns and by rows, so that both products only gather.
import { z } from "zod";
import { drawSubset, indices } from "../base/random.ts";
import { type SignedLists, signedProduct } from "../kernels/sparse.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { columnSigns, defineMatrix, drawSigns } from "./definition.ts";

function transposed(workspace: Workspace, { starts, entries }: SignedLists, count: number): SignedLists {
  const other = { starts: workspace.words(count + 1), entries: workspace.words(entries.length) };
  for (let k = 0; k < entries.length; k++) other.starts[(entries[k] >> 1) + 1]++;
  for (let i = 0; i < count; i++) other.starts[i + 1] += other.starts[i];
  const next = other.starts.slice();
  for (let j = 0, k = 0; j < starts.length - 1; j++)
    for (; k < starts[j + 1]; k++) other.entries[next[entries[k] >> 1]++] = 2 * j + (entries[k] & 1);
  return other;
}

function columnWeight(rows: number, density: number): number {
  return Math.max(1, Math.round(density * rows));
}

export const sparse = defineMatrix({
  summary: "L entries +-1/sqrt(L) in each column, in random rows",
  options: z.strictObject({ density: z.number().positive().max(1).default(0.05).describe("L/M"), columnSigns }),
  bytes: ({ rows, cols }, { density }) => cols * (8 * columnWeight(rows, density) + 60),
  create({ rows, cols }, options, random, workspace) {
    const weight = columnWeight(rows, options.density);
    const pool = indices(rows);
    const starts = workspace.words(cols + 1);
    const entries = workspace.words(cols * weight);
    for (let i = 0; i < cols; i++) {
      entries.set(drawSubset(pool, weight, random), i * weight);
      starts[i + 1] = (i + 1) * weight;
    }
    for (let k = 0; k < entries.length; k++) entries[k] = 2 * entries[k] + Number(random.sign() < 0);
    const signs = drawSigns(cols, options.columnSigns, random);
    for (let k = 0; k < entries.length; k++) entries[k] ^= Number(signs[Math.floor(k / weight)] < 0);

    return {
      rows,
      cols,
      workspace,
      frobeniusSquared: cols,
      forward: signedProduct(workspace, transposed(workspace, { starts, entries }, rows), cols, 1 / Math.sqrt(weight)),
      adjoint: signedProduct(workspace, { starts, entries }, rows, 1 / Math.sqrt(weight)),
    };
  },
});
