// What a user should know about the segments found.
import type { Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { clamp, sum } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import { wideGap } from "../../io/tracks/index.ts";
import type { Result } from "./tables.ts";

const ON_BASELINE =
  "it lies on a baseline that slopes, wanders or cycles; the means leave that out, and tracks.csv holds it";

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
  const recurring = groupBy(results, ({ sample }) => sample).filter(([first]) => first.recurringLevels.length > 0);
  if (recurring.length === 1) {
    const [[{ sample, recurringLevels, noiseStd }]] = recurring;
    const decimals = clamp(1 - Math.floor(Math.log10(noiseStd)), 0, 20);
    note(
      `${sample} keeps coming back to the levels ${recurringLevels.map(({ level }) => level.toFixed(decimals)).join(", ")}; levels.csv lists them`,
    );
  } else if (recurring.length > 1)
    note(`${recurring.length} samples keep coming back to a few levels; levels.csv lists them`);
  const remarks = results.flatMap((result) => {
    const baseline = result.baseline.some(Boolean) ? [ON_BASELINE] : [];
    return [...baseline, ...result.notes]
      .map((text) => ({ result, text, level: "" }))
      .concat(result.warnings.map((text) => ({ result, text, level: "warning: " })));
  });
  for (const same of groupBy(remarks, ({ text }) => text))
    note(`${same[0].level}${listed(same.map(({ result }) => result))}: ${same[0].text}`);
}
