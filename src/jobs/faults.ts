// A plug-in that fails takes only its own work with it.
import { InputError } from "../errors.ts";
import type { Unit } from "../runner/task.ts";
import { canonical } from "../runner/task.ts";

export class PluginFaults {
  /** By the solver and matrix of the task that failed. */
  private readonly faults = new Map<string, InputError>();
  private readonly uses = new Map<Unit, string>();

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
            if (!task.outside) return execute(task);
            const key = canonical(task.outside);
            this.uses.set(unit, key);
            if (this.faults.has(key)) throw this.faults.get(key);
            return execute(task).catch((error: unknown) => {
              if (error instanceof InputError && !this.faults.has(key)) this.faults.set(key, error);
              throw error;
            });
          });
        } catch (error) {
          if (error instanceof InputError && this.isSpoilt(unit)) return undefined;
          throw error;
        }
      },
    };
  }

  /** A faulty plug-in's other results are left out too, since they would be only those that it happened to survive. */
  isSpoilt(unit: Unit): boolean {
    return this.faults.has(this.uses.get(unit) ?? "");
  }
}
