// How much a YAML document holds once its aliases are expanded, counted before anything is built.

import { type Document, isAlias, isCollection, isMap, isPair, isScalar, type LineCounter, type Node } from "yaml";
import { InputError } from "../../base/errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";

export function requireModestExtent({ contents }: Document, lines: LineCounter): void {
  /** The size of what each anchor stands for. One that is still being read holds itself. */
  const anchors = new Map<string, number>();
  let aliases = 0;
  const lineOf = ({ range }: Node): string => `line ${lines.linePos(range?.[0] ?? 0).line}`;

  function sizeOf(node: unknown): number {
    if (isPair(node)) return sizeOf(node.value) + sizeOf(node.key) - 1;
    if (isAlias(node)) {
      requireWithin(++aliases, LIMITS.yamlAliases, `${lineOf(node)}: the number of aliases`);
      if (anchors.get(node.source) === Infinity)
        throw new InputError(`${lineOf(node)}: the alias *${node.source} holds itself`);
      return anchors.get(node.source) ?? 1;
    }
    if (!isCollection(node)) {
      // A long text counts for as much as a list that is as long to write.
      const size = isScalar(node) ? Math.ceil(String(node.value).length / 16) || 1 : 1;
      if (isScalar(node) && node.anchor) anchors.set(node.anchor, size);
      return size;
    }
    if (node.anchor) anchors.set(node.anchor, Infinity);
    if (isMap(node)) {
      requireWithin(node.items.length, LIMITS.configKeys, `${lineOf(node)}: the number of keys`);
      const seen = new Set<unknown>();
      for (const { key } of node.items) {
        if (!isScalar(key) || typeof key.value === "symbol") continue;
        if (seen.has(key.value))
          throw new InputError(`${lineOf(key)}: keys must be unique, and ${key.value} is repeated`);
        seen.add(key.value);
      }
    }
    const size = (node.items as unknown[]).reduce<number>((total, item) => total + sizeOf(item), 1);
    requireWithin(size, LIMITS.configValues, `${lineOf(node)}: the number of values, with aliases expanded`);
    if (node.anchor) anchors.set(node.anchor, size);
    return size;
  }
  sizeOf(contents);
}
