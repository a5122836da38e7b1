// What the commands that run solvers on simulated measurements have in common.

import type { z } from "zod";
import type { Settings } from "../io/config/index.ts";
import type { ResultTables } from "../io/tables.ts";
import type { Command } from "../runs/command.ts";
import { canonical } from "../runs/execute/task.ts";
import type { Comparison } from "./comparison.ts";
import { adaptSimulation } from "./config/adapt.ts";
import { labelOf, type SolverEntry } from "./config/schema.ts";
import { type Solving, unusedSolvingKeys } from "./config/unused-keys.ts";
import { UnsuitedSolver } from "./setting.ts";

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

/** The earlier run may have had fewer trials, a looser precision, or fewer solvers, under other labels and in another order. */
function canContinue(key: string, config: Settings, earlier: Settings): boolean {
  const keepsSolvers = (): boolean => solversIn(earlier).every((solver) => solversIn(config).includes(solver));
  if (key === "solvers") return keepsSolvers();
  if (key === "cases") return casesWithoutOptions(config) === casesWithoutOptions(earlier) && keepsSolvers();
  if (key === "trials") return Number(earlier.trials) <= Number(config.trials);
  return key === "precision" && Number(earlier.precision ?? 0) >= Number(config.precision ?? 0);
}

/** A command whose config has a list of solvers. `unusedKeys` adds to those that all of them share. */
export function defineSimulation<Schema extends z.ZodObject, Result, const Tables extends ResultTables>(
  command: Command<Schema, Result, Tables> & { comparison?: Comparison },
): Command<Schema, unknown, Tables> {
  /** A solver of the default config that cannot take the user's problem is left out, since they never asked for it. */
  const plan: typeof command.plan = (config, context) => {
    try {
      return command.plan(config, context);
    } catch (error) {
      if (!(error instanceof UnsuitedSolver && context.isDefault("solvers"))) throw error;
      context.note(`left out ${error.label}: ${error.message}`);
      const solvers = (config.solvers as SolverEntry[]).filter((entry) => labelOf(entry) !== error.label);
      return plan(Object.assign(config, { solvers }), context);
    }
  };
  return {
    ...command,
    adapt: adaptSimulation,
    unusedKeys: (config, registry) => ({
      ...unusedSolvingKeys(config as unknown as Solving, registry),
      ...command.unusedKeys?.(config, registry),
    }),
    plan,
    canContinue,
  };
}
