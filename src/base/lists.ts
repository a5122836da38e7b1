// Grouping and combining the entries of lists.

/** Returns the groups of items that have equal keys, in order of first appearance. */
export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

export const distinct = <T>(values: T[]): T[] => [...new Set(values)];

/** Returns every way to pick one value for each key. The last key varies fastest. */
export function combinations<Value>(choices: Record<string, readonly Value[]>): Record<string, Value>[] {
  return Object.entries(choices).reduce<Record<string, Value>[]>(
    (before, [key, values]) => before.flatMap((picked) => values.map((value) => ({ ...picked, [key]: value }))),
    [{}],
  );
}

/** Returns a function that says how many times it has now been given that key. */
export function counter<Key>(): (key: Key) => number {
  const counts = new Map<Key, number>();
  return (key) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key) ?? 1;
}
