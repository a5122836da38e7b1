// Pieces of the sentences that the program prints.

/** Returns "1 row" or "3 rows". */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
