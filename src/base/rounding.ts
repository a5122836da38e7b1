/** Rounds for a table, where further digits would be noise. */
export function significant(value: number, digits = 6): number {
  return Number(value.toPrecision(digits));
}

/** Drops the rounding error of decimal steps, so that 0.1 + 0.2 names the same cell as 0.3. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12));
}
