/** The same for every spelling of one chromosome: 7, 07, chr7 and Chr7. */
export const chromKey = (name: string): string =>
  name
    .replace(/^chr(om)?_?(?=.)/i, "")
    .replace(/^0+(?=\d)/, "")
    .toUpperCase();
const natural = new Intl.Collator("en", { numeric: true });

/** 1, 2, ..., 10, ..., X, Y, M, then the rest. */
export function compareChromosomes(a: string, b: string): number {
  const rank = (key: string): number => (/^\d+$/.test(key) ? 0 : ["X", "Y", "XY", "M", "MT"].indexOf(key) + 1 || 9);
  return rank(chromKey(a)) - rank(chromKey(b)) || natural.compare(chromKey(a), chromKey(b));
}
