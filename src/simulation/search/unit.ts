// The adaptive search for one point of a phase transition.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { scalar } from "../../io/config/index.ts";
import type { Unit } from "../../runs/execute/task.ts";
import { searchByRate } from "../../runs/first-search.ts";
import type { SolverSpec } from "../../solvers/registry.ts";
import { type Ensemble, type ScoredTrial, type Series, scoreTrial } from "../cells.ts";
import type { Setting } from "../setting.ts";
import type { Protocol } from "../trial.ts";
import { chooseCandidate, pilotCount } from "../tuning.ts";
import { expectedTrials, fitByCount } from "./by-count.ts";
import { type Searched, searchFromAbove } from "./from-above.ts";
import { bestGuess, fitThreshold, type Range, tally } from "./threshold.ts";

export const WHOLE_RANGE: Range = [0.01, 1];
/** A pilot search is this many times `pilotTrials` long. */
export const PILOT_SEARCH = 4;

export const searchKeys = {
  precision: scalar(z.number().min(1e-4).max(0.5))
    .optional()
    .describe("end an adaptive search once its 95 % interval is within this of its middle; trials is then the most"),
  searchByRate: z.literal(true).optional().describe("set by the migration of a stored run, to replay its search"),
};
type Search = Ensemble & z.output<z.ZodObject<typeof searchKeys>>;

/** A search chooses each trial's number of jumps itself, whatever law its thresholds are reported for. */
export const searchedJumps = ({ searchByRate: byRate, signal }: Search): Search["signal"]["jumps"] =>
  byRate ? signal.jumps : "exact";

/**
 * Returns the search for one threshold. With candidates, each first gets a short search on pilot instances, and the highest
 * threshold wins.
 */
export function searchUnit(config: Search, setting: Setting, protocol: Protocol, range: Range): Unit<Series> {
  const { searchByRate: byRate, signal, trials, precision } = config;
  if (byRate && precision)
    throw new InputError("precision: this stored run searches in a way that has none; start a new run");
  const column = { n: setting.n, m: setting.m, jumps: signal.jumps, range };
  const ensemble: Ensemble = byRate ? config : { ...config, signal: { ...signal, jumps: "exact" } };
  const pilots = PILOT_SEARCH * config.pilotTrials;
  return {
    tasks: Math.min(trials, precision ? expectedTrials(setting.n, precision) : trials) + pilotCount(setting, pilots),
    async run(execute) {
      const search = (
        solver: SolverSpec,
        budget: { trials: number; precision?: number },
        direction: number,
      ): Promise<Searched<ScoredTrial>> => {
        // Only success by the NMSE of x alone depends on the signal's energy.
        const how =
          direction > 0 && !byRate && protocol.criterion !== "recovery" ? { ...protocol, rankEnergy: true } : protocol;
        const attempt = (kOverM: number, repeat: number): Promise<ScoredTrial> =>
          scoreTrial(execute, ensemble, { ...setting, kOverM }, solver, how, direction * repeat);
        if (byRate)
          return searchByRate(range, budget.trials, (all) => bestGuess(all, range), attempt).then((all) => ({
            all,
            fitted: all,
            range,
          }));
        return searchFromAbove(column, budget, attempt, direction > 0);
      };
      const choice = await chooseCandidate(setting.candidates, async (candidate) => {
        const { threshold } = bestGuess((await search(candidate, { trials: pilots }, -1)).all, range);
        return { rank: [-threshold], words: `K/M ${threshold.toFixed(3)}` };
      });
      const { all, fitted, range: searched } = await search(choice.chosen, config, 1);
      const threshold = byRate ? fitThreshold(tally(all), range) : fitByCount({ ...column, range: searched }, fitted);
      return {
        where: setting,
        ...choice,
        trials: all,
        threshold,
        failsBelow: searched[0] > range[0] ? searched[0] : undefined,
      };
    },
  };
}
