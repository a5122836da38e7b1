// The adaptive search for one point of a phase transition.

import type { Unit } from "../runner/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { Draws, Series } from "./cells.ts";
import { runOne } from "./cells.ts";
import type { Setting } from "./setting.ts";
import type { Range } from "./threshold.ts";
import { bestGuess, searchThreshold } from "./threshold.ts";
import type { Protocol } from "./trial.ts";
import { chooseBest, pilotCount } from "./tuning.ts";

export const WHOLE_RANGE: Range = [0.01, 1];
/** A pilot search is this many times `pilotTrials` long. */
const PILOT_SEARCH = 4;

/** With candidates, each first gets a short search on pilot instances, and the highest threshold wins. */
export function searchUnit(draws: Draws, setting: Setting, protocol: Protocol, range: Range): Unit<Series> {
  const pilots = PILOT_SEARCH * draws.pilotTrials;
  return {
    tasks: draws.trials + pilotCount(setting, pilots),
    async run(execute) {
      const search = (solver: SolverSpec, count: number, direction: number) =>
        searchThreshold(range, count, (kOverM, repeat) =>
          runOne(execute, draws, { ...setting, kOverM }, solver, protocol, direction * repeat),
        );
      const chosen = await chooseBest(setting.candidates, async (candidate) => [
        -bestGuess(await search(candidate, pilots, -1), range).threshold,
      ]);
      return { where: setting, chosen, trials: await search(chosen, draws.trials, 1), searched: range };
    },
  };
}
