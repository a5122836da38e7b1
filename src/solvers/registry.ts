import { InputError } from "../base/errors.ts";
import { requireShape } from "../base/shape.ts";
import { lookUp, parseOptions, requireFinite } from "../base/validation.ts";
import { Workspace } from "../kernels/workspace.ts";
import { chainamp } from "./chainamp.ts";
import { chainvamp } from "./chainvamp.ts";
import { efla } from "./efla.ts";
import { gibbs } from "./gibbs/gibbs.ts";
import { grampaBg, grampaSnipe } from "./grampa.ts";
import { pottsvamp } from "./images/pottsvamp.ts";
import { tvReweighted } from "./images/tv-reweighted.ts";
import { iterate, type Limits, type Solution } from "./iterate.ts";
import { ladderamp } from "./ladder/ladderamp.ts";
import type { Problem, Solver, SolverDefinition } from "./solver.ts";
import { ssampEm, ssampOracle } from "./ssamp.ts";
import { steertv } from "./steer/steertv.ts";
import { tvCp } from "./tv-cp.ts";
import { tvExact } from "./tv-exact.ts";
import { tvampCondat, tvampFlsa } from "./tvamp.ts";

const builtIn = {
  "ssamp-oracle": ssampOracle,
  "ssamp-em": ssampEm,
  "grampa-bg": grampaBg,
  "grampa-snipe": grampaSnipe,
  "tvamp-flsa": tvampFlsa,
  "tvamp-condat": tvampCondat,
  efla,
  "tv-cp": tvCp,
  "tv-exact": tvExact,
  chainamp,
  chainvamp,
  gibbs,
  ladderamp,
  "tv-reweighted": tvReweighted,
  pottsvamp,
  steertv,
};
export type BuiltInSolvers = typeof builtIn;
/**
 * The built-in solvers, by name, each with its `summary` and the schema of its `options`.
 *
 * @example
 * ```js
 * const fromPaper = Object.keys(solvers).filter((name) => solvers[name].fromPaper);
 * ```
 */
export const solvers: Readonly<Record<string, SolverDefinition>> = builtIn;

/** A solver's name and its options. */
export interface SolverSpec {
  name: string;
  [option: string]: unknown;
}

/** Through a ramp, a solver that takes gains finds g x by the plain matrix, and x is read off from that. */
function start(definition: SolverDefinition, problem: Problem, options: Record<string, unknown>): Solver {
  const { ramp, workspace, cols } = problem.H;
  if (!ramp || !definition.takesGains || problem.gains) return definition.start(problem, options);
  const inner = definition.start({ ...problem, H: ramp.base, gains: ramp.gains }, options);
  const estimate = workspace.doubles(cols);
  return {
    estimate,
    step() {
      const status = inner.step();
      for (let i = 0; i < cols; i++) estimate[i] = inner.estimate[i] / ramp.gains[i];
      return status;
    },
    get searching() {
      return inner.searching;
    },
    belief: inner.belief?.bind(inner),
  };
}

/** Throws if the solver cannot take a signal of so many dimensions, or cannot take it through this matrix. */
export function requireSuited(
  name: string,
  dimensions: number,
  { unmixed }: { unmixed?: boolean },
  known = solvers,
): void {
  const fits = (other: string): boolean => known[other].dimensions.includes(dimensions);
  const serves = (other: string): boolean => fits(other) && !(dimensions > 1 && unmixed && known[other].needsMixing);
  if (serves(name)) return;
  const fault = fits(name)
    ? "needs a matrix that mixes the pixels at random, such as dct with its column signs, or gaussian"
    : `cannot take a signal of ${dimensions} dimension${dimensions > 1 ? "s" : ""}`;
  throw new InputError(`${name} ${fault}; ${Object.keys(known).filter(serves).join(", ") || "no solver"} can`);
}

/** Says why a solver cannot take a lazy matrix, if it cannot. */
export function whyNotLazy(name: string, { needsEntries, digest }: SolverDefinition): string | undefined {
  const remedy = digest ? "; it could ask for products with H" : "";
  return needsEntries ? `${name} needs the entries of H, and a lazy Gaussian matrix has none${remedy}` : undefined;
}

/** A solver that may pause has converged once its estimate has stood still for this many iterations. */
const LONGEST_PAUSE = 25;

/**
 * Runs one solver as it is: with no rescaling, and no judgement of the answer.
 *
 * @param spec - The name of one of `solvers`, or its `name` with options.
 * @param posed - The operator `H` and the measurements `y`, with the `shape` of an image.
 * @param limits - When to stop, and an observer of each iteration.
 * @param known - The solvers to look the name up in.
 * @returns The `estimate`, with the `status`, `iterations` and `seconds` of the run.
 * @example
 * ```js
 * const random = randomStream(1);
 * const H = createMatrix("gaussian", 100, 200, random);
 * const { estimate, status } = solve("ssamp-em", { H, y: apply(H, drawSignal(200, 0.05, random).x) });
 * ```
 */
export function solve(
  spec: string | SolverSpec,
  posed: Omit<Problem, "y"> & { y: ArrayLike<number> },
  limits: Partial<Limits> = {},
  known = solvers,
): Solution {
  const { name, ...given } = typeof spec === "string" ? { name: spec } : spec;
  const definition = lookUp(known, name, "solver");
  const options = parseOptions(definition.options, given, name);
  if (!(posed?.H?.workspace instanceof Workspace))
    throw new InputError(
      "H must be an Operator, from createMatrix, DenseMatrix or sparseOperator; recover takes other forms",
    );
  requireFinite(posed.y, "y");
  const { H } = posed;
  const y = posed.y instanceof Float64Array ? posed.y : Float64Array.from(posed.y);
  const problem = { ...posed, y };
  if (y.length !== H.rows) throw new InputError(`the matrix is ${H.rows} x ${H.cols}, but y has ${y.length} entries`);
  if (problem.shape !== undefined) requireShape(problem.shape, H.cols);
  requireSuited(name, problem.shape?.length ?? 1, H, known);
  const obstacle = H.isLazy && whyNotLazy(name, definition);
  if (obstacle) throw new InputError(obstacle);
  const visible = options.tuneOnTrueSignal ? problem : { ...problem, trueSignal: undefined };
  const { maxIterations = 2000 } = limits;
  const tolerance = definition.sampler ? 0 : (limits.tolerance ?? 1e-14);
  const patience = definition.convex || definition.sampler ? undefined : limits.patience;
  const stillFor = definition.mayPause ? LONGEST_PAUSE : 1;
  return iterate(visible, () => start(definition, visible, options), {
    ...limits,
    maxIterations,
    tolerance,
    patience,
    stillFor,
  });
}
