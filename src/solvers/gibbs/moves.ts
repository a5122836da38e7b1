// Two Gibbs moves on the set of jumps, with their sizes integrated out. Each leaves its posterior as it is.

import { poisson } from "../../base/distributions.ts";
import { drawSubset, indices, type Random } from "../../base/random.ts";
import { type Choices, drawChoice, scoreSites, scoreWindow, WIDEST_WINDOW } from "../../kernels/gibbs.ts";
import type { Jump, JumpFit } from "./fit.ts";
import type { MeasurementModel } from "./model.ts";

export interface Conditions {
  /** Delta, and each site's q / (1-q), in the workspace. */
  noise: number;
  odds: Float64Array;
  /** Delta / v for a jump variance v from the prior. */
  freshRidge(): number;
  random: Random;
}

export function allocateChoices({ workspace, sites }: MeasurementModel): Choices {
  const size = Math.max(sites + 1, WIDEST_WINDOW * (WIDEST_WINDOW + 2));
  return { amplitudes: workspace.doubles(size), powers: workspace.doubles(size) };
}

/** The jumps are shuffled with Poisson(rate) empty slots. Each slot gives up its jump, and takes any free site or none. */
export function slotMoves(
  fit: JumpFit,
  choices: Choices,
  { noise, odds, freshRidge, random }: Conditions,
  rate: number,
): void {
  const { workspace, sites } = fit.problem.model;
  const jumps = [...fit.jumps];
  const slots = jumps.length + poisson(rate, random);
  for (const slot of drawSubset(indices(slots), slots, random)) {
    const held: Jump | undefined = jumps[slot];
    if (held) fit.remove(held);
    if (fit.jumps.length === fit.capacity) continue;
    const ridge = held?.ridge ?? freshRidge();
    scoreSites(workspace, fit.left(), odds, ridge, noise, choices);
    for (const { site } of fit.jumps) choices.amplitudes[site] = choices.powers[site] = 0;
    const site = drawChoice(workspace, choices, sites, rate, random.uniform());
    if (site >= 0) fit.add(site, ridge);
  }
}

/** Windows of `width` sites that cover them all, from a random start. */
export function* windows(sites: number, width: number, random: Random): Generator<[start: number, end: number]> {
  for (let start = 0, end = 1 + Math.floor(width * random.uniform()); start < sites; start = end, end += width)
    yield [start, Math.min(end, sites)];
}

/** Redraws each window that has at most two jumps, among all its sets of at most two. That frees a pair that is stuck. */
export function pairMoves(
  fit: JumpFit,
  choices: Choices,
  { noise, odds, freshRidge, random }: Conditions,
  width: number,
): void {
  const { workspace, sites } = fit.problem.model;
  for (const [start, end] of windows(sites, width, random)) {
    const count = end - start;
    const inside = fit.jumps.filter(({ site }) => site >= start && site < end);
    if (inside.length > 2 || fit.jumps.length - inside.length + Math.min(count, 2) > fit.capacity) continue;
    for (const jump of inside) fit.remove(jump);
    const ridges = [inside[0]?.ridge ?? freshRidge(), inside[1]?.ridge ?? freshRidge()];
    if (random.uniform() < 0.5) ridges.reverse();

    scoreWindow(workspace, fit.window(start, end), odds.subarray(start, end), ridges, noise, choices);
    const even = count + (count & 1);
    const choice = drawChoice(workspace, choices, even * (count + 2), 2, random.uniform());
    if (choice < 0) continue;
    const row = Math.floor(choice / even);
    if (row >= 2) fit.add(start + row - 2, ridges[0]);
    fit.add(start + (choice % even), ridges[Math.min(row, 1)]);
  }
}
