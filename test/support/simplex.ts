/**
 * Minimises cost . v subject to A v = b and v >= 0, by the simplex method on a tableau, with Bland's rule.
 * Each row starts with an artificial variable, whose cost is too high for it to stay.
 */
export function linearProgram(cost, A, b) {
  const size = cost.length;
  const tableau = A.map((row, j) => {
    const sign = b[j] < 0 ? -1 : 1;
    return [...row.map((value) => sign * value), ...A.map((_, k) => Number(k === j)), sign * b[j]];
  });
  const costs = [...cost, ...A.map(() => 1e5)];
  const basis = A.map((_, j) => size + j);
  for (;;) {
    const reduced = (i) => tableau.reduce((rest, row, j) => rest - costs[basis[j]] * row[i], costs[i]);
    const entering = costs.findIndex((_, i) => reduced(i) < -1e-7);
    if (entering < 0) return cost.map((_, i) => (basis.includes(i) ? tableau[basis.indexOf(i)].at(-1) : 0));
    const ratios = tableau.map((row) => (row[entering] > 1e-9 ? row.at(-1) / row[entering] : Infinity));
    const leaving = ratios.indexOf(Math.min(...ratios));
    const pivot = tableau[leaving].map((value) => value / tableau[leaving][entering]);
    for (const [j, row] of tableau.entries())
      tableau[j] = j === leaving ? pivot : row.map((value, i) => value - row[entering] * pivot[i]);
    basis[leaving] = entering;
  }
}
