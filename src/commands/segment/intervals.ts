// Where a track's segments lie, in coordinates that other tools accept.
import type { Track } from "../../io/tracks/index.ts";
import type { Span } from "../../segment/model.ts";

export interface BaseRange {
  /** Both ends are included, and bases count from 1. */
  first: number;
  last: number;
  /** Whether it was cut back, since its last probe reaches into the next segment. */
  shortened: boolean;
}

export function intervalsOf({ positions, ends, firstBase, clock }: Track, segments: Span[]): BaseRange[] {
  const intervals = segments.map(({ start, end }): BaseRange => {
    const first = firstBase === undefined ? positions[start] : Math.max(positions[start] + 1 - firstBase, 1);
    const last = ends.subarray(start, end).reduce((a, b) => Math.max(a, b), first);
    return { first, last, shortened: false };
  });
  const whole = !clock && positions.every(Number.isInteger);
  for (let j = 1; j < intervals.length; j++) {
    const before = intervals[j - 1];
    const own = intervals[j];
    // Times that were set back by an hour overlap, though their segments do not.
    if (before.last < own.first || positions[segments[j].start] < positions[segments[j].start - 1]) continue;
    before.shortened = true;
    if (whole) {
      // Where a whole segment sits on the shared position, the next one gives way.
      before.last = Math.max(own.first - 1, before.first);
      own.first = before.last + 1;
      own.last = Math.max(own.last, own.first);
    } else {
      const { start, end } = segments[j - 1];
      before.last = positions.subarray(start, end).findLast((position) => position < own.first) ?? before.first;
    }
  }
  return intervals;
}
