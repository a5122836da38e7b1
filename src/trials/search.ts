// The adaptive search for one point of a phase transition.

import type { Unit } from "../runner/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { Ensemble, Series } from "./cells.ts";
import { scoreTrial } from "./cells.ts";
import type { Setting } from "./setting.ts";
import type { Range } from "./threshold.ts";
import { bestGuess, searchThreshold } from "./threshold.ts";
import type { Protocol } from "./trial.ts";
import { bestCandidate, pilotCount } from "./tuning.ts";

export const WHOLE_RANGE: Range = [0.01, 1];
/** A pilot search is this many times `pilotTrials` long. */
const PILOT_SEARCH = 4;

/** With candidates, each first gets a short search on pilot instances, and the highest threshold wins. */
export function searchUnit(ensemble: Ensemble, setting: Setting, protocol: Protocol, range: Range): Unit<Series> {
  const pilots = PILOT_SEARCH * ensemble.pilotTrials;
  return {
    tasks: ensemble.trials + pilotCount(setting, pilots),
    async run(execute) {
      const search = (solver: SolverSpec, count: number, direction: number) =>
        searchThreshold(range, count, (kOverM, repeat) =>
          scoreTrial(execute, ensemble, { ...setting, kOverM }, solver, protocol, direction * repeat),
        );
      const chosen = await bestCandidate(setting.candidates, async (candidate) => [
        -bestGuess(await search(candidate, pilots, -1), range).threshold,
      ]);
      return { where: setting, chosen, trials: await search(chosen, ensemble.trials, 1), searched: range };
    },
  };
}
