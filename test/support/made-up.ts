// Made-up tables for each part of a reproduction, with chosen means and a scatter that averages exactly to zero.
import { CASES } from "../../src/simulation/published.ts";

export const TRIALS = 23;
const trials = Array.from({ length: TRIALS }, (_, k) => k + 1);
/** Waves 1 to 11 are orthogonal over the trials, each with the deviation 1 / sqrt(2). */
export const wave = (k, trial) => Math.cos((2 * Math.PI * k * trial) / TRIALS);
const at = (given, k) => (Array.isArray(given) ? given[k] : given);

/** Stands for a SavedRun. */
export const madeUp = (name, command, tables, config = {}) => ({
  manifest: {
    name,
    command,
    config: { solvers: ["tvamp-paper-flsa"].map((label) => ({ name: "tvamp-flsa", label })), ...config },
  },
  tables,
  has: ({ file }) => file in tables,
  rowsIfAny: ({ file }) => tables[file] ?? [],
});

/** `heights` has a number, or one for each rate, by solver or by matrix. */
export function curves(name, heights, reach, rates = [0.1, 0.3, 0.5, 0.7, 0.9]) {
  const by = "gaussian" in heights ? "matrix" : "solver";
  const rows = Object.entries(heights).flatMap(([label, height]) =>
    rates.map((rate, k) => {
      const value = at(height, k);
      return { [by]: label, m_over_n: rate, k_over_m: value, ci_low: value - reach, ci_high: value + reach, fit: "ok" };
    }),
  );
  return madeUp(
    name,
    "pt",
    { "curve.csv": rows },
    { n: { "figure-7": 3600, "figure-8": 1024, "figure-9": 1024 }[name] ?? 625 },
  );
}

/** A row for each solver, case and trial. `cells` gets the solver's value for that case, its own wave, and the trial. */
export function perTrial(values, cells, firstWave = 1) {
  return Object.entries(values).flatMap(([solver, value], s) =>
    Object.values(CASES).flatMap(([kOverM, mOverN], c) =>
      trials.map((trial) => ({
        solver,
        k_over_m: kOverM,
        m_over_n: mOverN,
        trial,
        ...cells(at(value, c), wave(firstWave + s, trial), trial, solver),
      })),
    ),
  );
}

/** Each track has [seconds, error share, shape score] by solver. */
export function tracks(first, scatter, second = first) {
  const rows = Object.entries({ first, second }).flatMap(([sample, scores]) =>
    Object.entries(scores).flatMap(([solver, [seconds, error, shape]], s) =>
      trials.map((draw) => {
        const off = scatter * wave(s + 1, draw);
        return {
          sample,
          chrom: "7",
          solver,
          draw,
          seconds: seconds * Math.exp(off),
          error_share: error * Math.exp(off),
          shape_score: shape + off,
        };
      }),
    ),
  );
  return madeUp("figure-13", "snp", { "draws.csv": rows });
}

/** `inBins` has the peaks in dB by solver, for each width of bin. The first width is the run's own. */
export function peaks(inBins, scatter) {
  const [own, ...wide] = Object.entries(inBins).map(([width, heights]) =>
    perTrial(heights, (db, off) => ({ density_db: db + scatter * off, bin_width: Number(width) })),
  );
  return madeUp("figure-11", "hist", { "peaks.csv": own, "wide-peaks.csv": wide.flat() }, { n: 1e5, binWidth: 0.01 });
}
