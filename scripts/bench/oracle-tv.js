// TV least squares, with the weight that is best against the true x. It shares no code with the solvers that it is set against.
// min |H x - y|^2 / 2 + lambda sum sqrt((D x)^2 + eps^2), by Chan, Golub and Mulet's primal-dual Newton method as eps falls.
// Where the minimiser is not unique, as across a gap, that limit is the straight line, which is the kindest to TV.

/** Solves A x = b by Cholesky's method, destroying A. Only its lower triangle is read. */
function solvePositive(A, b) {
  const x = b.slice();
  A.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const other = A[j];
      let rest = row[j];
      for (let k = 0; k < j; k++) rest -= row[k] * other[k];
      row[j] = j < i ? rest / other[j] : Math.sqrt(Math.max(rest, 1e-15 * row[i]));
    }
    for (let k = 0; k < i; k++) x[i] -= row[k] * x[k];
    x[i] /= row[i];
  });
  for (let i = A.length - 1; i >= 0; i--) {
    x[i] /= A[i][i];
    for (let k = 0; k < i; k++) x[k] -= A[i][k] * x[i];
  }
  return x;
}

const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

/** `gram` is H'H and `back` is H'y, for an x whose steps are of about unit size. */
export function solveTv(gram, back, lambda) {
  const n = back.length;
  let x = new Float64Array(n);
  const dual = new Float64Array(n - 1);
  for (let step = 0; step < 40; step++) {
    const eps = Math.max(2 ** (-step * 0.7), 1e-7);
    const system = gram.map((row) => row.slice());
    const descent = back.map((value, i) => value - dot(gram[i], x));
    const edges = Array.from(dual, (w, i) => {
      const size = Math.hypot(x[i + 1] - x[i], eps);
      const sign = (x[i + 1] - x[i]) / size;
      const stiffness = (1 - w * sign) / size;
      system[i][i] += lambda * stiffness;
      system[i + 1][i + 1] += lambda * stiffness;
      system[i + 1][i] -= lambda * stiffness;
      descent[i] += lambda * sign;
      descent[i + 1] -= lambda * sign;
      return { sign, stiffness };
    });
    const change = solvePositive(system, descent);
    x = x.map((value, i) => value + change[i]);
    edges.forEach(({ sign, stiffness }, i) => {
      // The dual goes at most 99 % of the way to its bounds of -1 and 1.
      const wanted = sign + stiffness * (change[i + 1] - change[i]);
      dual[i] = Math.min(Math.max(wanted, 0.01 * dual[i] - 0.99), 0.01 * dual[i] + 0.99);
    });
  }
  return x;
}

/** Searches eleven decades of lambda, and then to an eighth of one. `errorOf` sees the true x. */
export function oracleTv({ H, y, blind }, errorOf) {
  const columns = Array.from(H[0], (_, i) => Float64Array.from(H, (row) => row[i]));
  // A level that H cannot see is pinned at zero.
  const pin = blind ? dot(columns[0], columns[0]) / columns.length : 0;
  const gram = columns.map((a) => Float64Array.from(columns, (b) => dot(a, b) + pin));
  const back = Float64Array.from(columns, (column) => dot(column, y));
  const scale = columns.reduce((total, column) => total + dot(column, column), 0);
  const errors = new Map();
  const errorAt = (power) => {
    if (!errors.has(power)) errors.set(power, errorOf(solveTv(gram, back, scale * 10 ** power)));
    return errors.get(power);
  };
  const bestOf = (powers) => powers.reduce((best, power) => (errorAt(power) < errorAt(best) ? power : best));
  let best = bestOf(Array.from({ length: 11 }, (_, k) => -k));
  for (const reach of [1 / 2, 1 / 4, 1 / 8]) best = bestOf([best, best - reach, best + reach]);
  return errorAt(best);
}
