// A plug-in that fails takes only its own work with it.
import { InputError, type Note } from "../../base/errors.ts";
import type { Plugin } from "../../plugins/load.ts";
import { type Dependencies, pluginsBehind } from "../../plugins/registry.ts";
import { canonical, type Unit } from "./task.ts";

/** A solver's trials, those that diverged, and those that began with NaN. */
interface DivergenceCount {
  subject: string;
  trials: number;
  diverged: number;
  atOnce: number;
}

type Ending = { status?: string; nanAt?: number };

export class PluginFailures {
  /** The errors, by the solver and matrix of the task that failed. */
  private readonly faults = new Map<string, InputError>();
  private readonly uses = new Map<Unit, string>();

  private readonly tallies = new Map<string, DivergenceCount>();

  constructor(private readonly plugins: Plugin[]) {}

  get messages(): string[] {
    return [...new Set([...this.faults.values()].map(({ message }) => message))];
  }

  /** The unit, made to give nothing where a plug-in would make it throw. */
  contained(unit: Unit): Unit {
    return {
      tasks: unit.tasks,
      run: async (execute) => {
        try {
          return await unit.run(async (task) => {
            if (!task.dependencies) return execute(task);
            const key = canonical(task.dependencies);
            this.uses.set(unit, key);
            if (this.faults.has(key)) throw this.faults.get(key);
            const result = await execute(task).catch((error: unknown) => {
              if (error instanceof InputError && !this.faults.has(key)) this.faults.set(key, error);
              throw error;
            });
            this.count(key, task.dependencies, result as Ending);
            return result;
          });
        } catch (error) {
          if (error instanceof InputError && this.usesFailedPlugin(unit)) return undefined;
          throw error;
        }
      },
    };
  }

  /** Divergence gets a warning. With `whole`, all trials are in, so a solver that never gave a number is faulty. */
  review(note: Note, whole: boolean): void {
    for (const [key, { subject, trials, diverged, atOnce }] of this.tallies) {
      if (this.faults.has(key) || diverged === 0) continue;
      if (whole && atOnce === trials)
        this.faults.set(
          key,
          new InputError(`${subject}: its first estimate is NaN in every one of its ${trials} trials`),
        );
      else note(`warning: ${subject}: it diverged in ${diverged} of ${trials} trials`);
    }
  }

  private count(key: string, dependencies: Dependencies, { status, nanAt }: Ending): void {
    if (!dependencies.solver) return;
    const subject = `${pluginsBehind(dependencies, this.plugins)[0]?.file}: solver "${dependencies.solver[0]}"`;
    const tally = this.tallies.get(key) ?? { subject, trials: 0, diverged: 0, atOnce: 0 };
    tally.trials++;
    if (status === "diverged") tally.diverged++;
    if (nanAt === 1) tally.atOnce++;
    this.tallies.set(key, tally);
  }

  /** A faulty plug-in's other results are left out too, since they would be only those that it happened to survive. */
  usesFailedPlugin(unit: Unit): boolean {
    return this.faults.has(this.uses.get(unit) ?? "");
  }
}
