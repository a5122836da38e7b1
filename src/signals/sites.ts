// Where a signal jumps. It is never constant.
import { drawSubset, indices, type Random } from "../base/random.ts";
import type { JumpLaw } from "./definition.ts";

/** Binomial jump sites, given that the signal is not constant. */
function binomialSites(n: number, q: number, random: Random): number[] {
  const sites = random.uniform() < q ? [0] : [];
  // The first difference to jump is a truncated geometric: the same law as drawing again, in bounded time.
  const anyJump = -Math.expm1((n - 1) * Math.log1p(-q));
  const first = Math.min(n - 1, 1 + Math.floor(Math.log1p(-random.uniform() * anyJump) / Math.log1p(-q)));
  sites.push(first);
  for (let i = first + 1; i < n; i++) if (random.uniform() < q) sites.push(i);
  return sites;
}

function exactSites(n: number, q: number, random: Random): number[] {
  const count = Math.min(n - 1, Math.max(1, Math.round(q * n)));
  return Array.from(drawSubset(indices(n - 1), count, random).sort(), (i) => i + 1);
}

/** Draws the sites of the jumps, in order. Site 0 is a start away from zero. */
export function drawSites(n: number, q: number, random: Random, jumps: JumpLaw["jumps"]): number[] {
  return (jumps === "exact" ? exactSites : binomialSites)(n, q, random);
}
