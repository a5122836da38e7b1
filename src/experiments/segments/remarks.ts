// What a user should know about the segments found.
import type { Note } from "../../errors.ts";
import { groupBy } from "../../io/tables.ts";
import { wideGap } from "../../io/tracks/index.ts";
import { sum } from "../../numerics/vector.ts";
import type { Result } from "./tables.ts";

const counted = (count: number, noun: string): string => `${count} ${noun}${count > 1 ? "s" : ""}`;

function listed(results: Result[]): string {
  const names = [
    ...new Set(
      results.map(({ sample, chrom, firstBase }) =>
        firstBase === undefined && chrom === "1" ? sample : `${sample}, chromosome ${chrom}`,
      ),
    ),
  ];
  return `${names.slice(0, 5).join("; ")}${names.length > 5 ? `; and ${names.length - 5} more` : ""}`;
}

function bridgingSegments({ positions, ends, segments }: Result): number {
  const wide = wideGap(positions);
  return segments.filter(({ start, end }) =>
    positions.subarray(start + 1, end).some((position, k) => position - ends[start + k] > wide),
  ).length;
}

export function remarkOn(results: Result[], splitAtGaps: boolean, note: Note): void {
  const total = (count: (result: Result) => number): number => sum(results.map(count));
  const outliers = total((result) => result.outliers.length);
  if (outliers > 0) note(`left ${counted(outliers, "outlying probe")} out of the means; outliers.csv lists each`);
  const shortened = total(({ intervals }) => intervals.filter((interval) => interval.shortened).length);
  if (shortened > 0) note(`cut ${counted(shortened, "segment")} short of a position that the next one shares`);
  const bridging = splitAtGaps ? 0 : total(bridgingSegments);
  if (bridging > 0)
    note(`a wide gap with no probes lies within ${counted(bridging, "segment")}; --gap DISTANCE splits at such gaps`);
  const warned = results.flatMap((result) => result.warnings.map((warning) => ({ result, warning })));
  for (const same of groupBy(warned, ({ warning }) => warning))
    note(`warning: ${listed(same.map(({ result }) => result))}: ${same[0].warning}`);
}
