import { InputError } from "../errors.ts";
import { Workspace } from "../kernels/workspace.ts";
import { Registry } from "../registry.ts";
import { lookUp, parseOptions, requireFinite } from "../validation.ts";
import { chainamp } from "./chainamp.ts";
import { chainvamp } from "./chainvamp.ts";
import { efla } from "./efla.ts";
import { gibbs } from "./gibbs/gibbs.ts";
import { grampaBg, grampaSnipe } from "./grampa.ts";
import { iterate, type Limits, type Solution } from "./iterate.ts";
import type { Problem, SolverDefinition } from "./solver.ts";
import { ssampEm, ssampOracle } from "./ssamp.ts";
import { tvCp } from "./tv-cp.ts";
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
  chainamp,
  chainvamp,
  gibbs,
};
export type BuiltInSolvers = typeof builtIn;
export const solvers: Readonly<Record<string, SolverDefinition>> = builtIn;
export const solverRegistry = new Registry(solvers);

/** A solver's name and its options. */
export interface SolverSpec {
  name: string;
  [option: string]: unknown;
}

/** Runs one registered solver as it is: no rescaling, and no judgement of the answer. */
export function solve(
  spec: string | SolverSpec,
  posed: Omit<Problem, "y"> & { y: ArrayLike<number> },
  limits: Partial<Limits> = {},
): Solution {
  const { name, ...given } = typeof spec === "string" ? { name: spec } : spec;
  const definition = lookUp(solverRegistry.entries, name, "solver");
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
  const visible = options.tuneOnTrueSignal ? problem : { ...problem, trueSignal: undefined };
  const { maxIterations = 2000 } = limits;
  const tolerance = definition.sampler ? 0 : (limits.tolerance ?? 1e-14);
  const patience = definition.convex || definition.sampler ? undefined : limits.patience;
  return iterate(visible, () => definition.start(visible, options), { ...limits, maxIterations, tolerance, patience });
}
