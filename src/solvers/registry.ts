import { InputError } from "../errors.ts";
import { lookUp, parseOptions } from "../validation.ts";
import { chainamp } from "./chainamp.ts";
import { chainvamp } from "./chainvamp.ts";
import { efla } from "./efla.ts";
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
};
export type BuiltInSolvers = typeof builtIn;
export const solvers: Readonly<Record<string, SolverDefinition>> = builtIn;

/** A solver's name and its options. */
export interface SolverSpec {
  name: string;
  [option: string]: unknown;
}

/** Runs one registered solver as it is: no rescaling, and no judgement of the answer. */
export function solve(spec: string | SolverSpec, problem: Problem, limits: Partial<Limits> = {}): Solution {
  const { name, ...given } = typeof spec === "string" ? { name: spec } : spec;
  const definition = lookUp(solvers, name, "solver");
  const options = parseOptions(definition.options, given, name);
  const { H, y } = problem;
  if (y.length !== H.rows) throw new InputError(`the matrix is ${H.rows} x ${H.cols}, but y has ${y.length} entries`);
  const visible = options.tuneOnTrueSignal ? problem : { ...problem, trueSignal: undefined };
  const { maxIterations = 2000, tolerance = 1e-14 } = limits;
  const patience = definition.convex ? undefined : limits.patience;
  return iterate(visible, () => definition.start(visible, options), { ...limits, maxIterations, tolerance, patience });
}
