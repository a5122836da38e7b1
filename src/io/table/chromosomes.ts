/** Returns a key that is equal for every spelling of one chromosome: 7, 07, chr7 and Chr7. */
export const chromKey = (name: string): string =>
  name
    .replace(/^chr(om)?_?(?=.)/i, "")
    .replace(/^0+(?=\d)/, "")
    .toUpperCase();

const natural = new Intl.Collator("en", { numeric: true });
const UNITS = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
const ROMAN = ["", "X", "XX"].flatMap((tens) => UNITS.map((units) => tens + units));
const UNNUMBERED = ["X", "Y", "XY", "Z", "W", "M", "MT", "MTDNA", "MITO"];

/** Autosomes by number, be it 2, 2L or II; then the sex chromosomes, the mitochondrion, and the rest. */
export function byChromosome<T extends { chrom: string }>(items: readonly T[]): T[] {
  const keys = new Map(items.map(({ chrom }) => [chrom, chromKey(chrom)]));
  // Among Roman numerals X is ten, as in yeast. That also puts a worm's X after its V.
  const roman = [...keys.values()].some((key) => key !== "X" && ROMAN.indexOf(key) > 0);
  for (const [chrom, key] of keys) if (roman && ROMAN.indexOf(key) > 0) keys.set(chrom, String(ROMAN.indexOf(key)));
  const rank = (key: string): number => (/^\d+[A-Z]?$/.test(key) ? 0 : UNNUMBERED.indexOf(key) + 1 || Infinity);
  return items.toSorted((a, b) => {
    const first = keys.get(a.chrom) ?? "";
    const second = keys.get(b.chrom) ?? "";
    return rank(first) - rank(second) || natural.compare(first, second);
  });
}
