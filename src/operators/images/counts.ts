/** The count of lines or views, up to `most`, whose rows are nearest to those wanted. `rowsOf` rises with the count. */
export function nearestCount(rowsOf: (count: number) => number, wanted: number, most: number): number {
  let below = 0;
  let above = 1;
  while (above < most && rowsOf(above) < wanted) [below, above] = [above, Math.min(2 * above, most)];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (rowsOf(middle) < wanted) below = middle;
    else above = middle;
  }
  return below > 0 && wanted - rowsOf(below) < rowsOf(above) - wanted ? below : above;
}
