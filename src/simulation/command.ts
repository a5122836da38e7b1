// What the commands that run solvers on simulated measurements have in common.

import type { z } from "zod";
import type { Settings } from "../io/config/index.ts";
import type { ResultTables } from "../io/tables.ts";
import type { Registry } from "../plugins/registry.ts";
import type { Command, PlanContext, UnusedKeys } from "../runs/command.ts";
import { schemaOf } from "../runs/config/schemas.ts";
import { canonical } from "../runs/execute/task.ts";
import type { Plan } from "../runs/plan.ts";
import type { Comparison } from "./comparison.ts";
import { adaptSimulation } from "./config/adapt.ts";
import { labelOf, type SolverEntry } from "./config/schema.ts";
import { type Solving, unusedSolvingKeys } from "./config/unused-keys.ts";
import { UnsuitedSolver } from "./setting.ts";
import type { Sweepable } from "./sweep/paths.ts";
import { planVariants } from "./sweep/plan.ts";
import { variantsOf } from "./sweep/variants.ts";

type Labelled = { name?: string; label?: string };
type StoredCase = { solvers?: Record<string, unknown> };

const casesIn = ({ cases }: Settings): StoredCase[] => (Array.isArray(cases) ? cases : []);
const casesWithoutOptions = (config: Settings): string =>
  canonical(casesIn(config).map(({ solvers: _options, ...rest }) => rest));

/** Returns each solver by what it computes, with its options in every case, and not by its label or its place. */
function solversIn(config: Settings): string[] {
  return (config.solvers as Labelled[]).map(({ label, ...spec }) =>
    canonical([spec, casesIn(config).map(({ solvers }) => solvers?.[String(label ?? spec.name)] ?? {})]),
  );
}

/** The earlier run may have had fewer trials, a looser precision, no theory, or fewer solvers, under other labels and in another order. */
function canContinue(key: string, config: Settings, earlier: Settings): boolean {
  const keepsSolvers = (): boolean => solversIn(earlier).every((solver) => solversIn(config).includes(solver));
  if (key === "solvers") return keepsSolvers();
  if (key === "cases") return casesWithoutOptions(config) === casesWithoutOptions(earlier) && keepsSolvers();
  if (key === "theory") return !earlier.theory;
  // With cases, it changes no count of iterations to the target.
  if (key === "earlyStop") return "cases" in config && !earlier.earlyStop;
  if (key === "trials") return Number(earlier.trials) <= Number(config.trials);
  return key === "precision" && Number(earlier.precision ?? 0) >= Number(config.precision ?? 0);
}

/** What a simulation declares besides what any command does. */
interface Simulating<Config> {
  /** Edits the checked config, before it is divided into the settings of a sweep. */
  settle?(config: Config, context: PlanContext): void;
  comparison?: Comparison;
  /** Whether its plan is made for one matrix, and so is repeated for each of a list. */
  isPlannedByMatrix?: boolean;
}

/**
 * A command whose config has a list of solvers. `unusedKeys` adds to those that all of them share. Its plan is given one
 * setting of a sweep at a time.
 */
export function defineSimulation<Schema extends z.ZodObject, Result, const Tables extends ResultTables>(
  command: Command<Schema, Result, Tables> & Simulating<z.output<Schema>>,
): Command<Schema, unknown, Tables> {
  type Config = z.output<Schema> & Sweepable;
  const unusedKeys = (config: z.output<Schema>, registry: Registry): UnusedKeys => ({
    ...unusedSolvingKeys(config as unknown as Solving, registry),
    ...command.unusedKeys?.(config, registry),
  });
  /** A solver of the default config that cannot take the user's problem is left out, since they never asked for it. */
  const plan = (config: z.output<Schema>, context: PlanContext): Plan => {
    const { registry } = context;
    command.settle?.(config, context);
    try {
      const variants = variantsOf(config as Config, {
        registry,
        schema: schemaOf(definition, registry),
        unusedKeys: (one) => unusedKeys(one as Config, registry),
        takesMatrices: !command.isPlannedByMatrix,
      });
      return planVariants(variants, command.tables, (one) => command.plan(one, context));
    } catch (error) {
      if (!(error instanceof UnsuitedSolver && context.isDefault("solvers"))) throw error;
      context.note(`left out ${error.label}: ${error.message}`);
      const solvers = (config.solvers as SolverEntry[]).filter((entry) => labelOf(entry) !== error.label);
      return plan(Object.assign(config, { solvers }), context);
    }
  };
  const definition: Command<Schema, unknown, Tables> = {
    ...command,
    adapt: adaptSimulation,
    unusedKeys,
    plan,
    canContinue,
  };
  return definition;
}
