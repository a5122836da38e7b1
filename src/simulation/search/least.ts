// The least M/N at which half the trials of a fixed signal succeed. Success rises with M, so it falls with
// u = ln(N/M) / ln N, and the logistic fit of `threshold.ts` is made in u.

import { counter, groupBy } from "../../base/lists.ts";
import { tidy } from "../../base/rounding.ts";
import { clamp } from "../../base/vector.ts";
import type { Execute, Unit } from "../../runs/execute/task.ts";
import type { SolverSpec } from "../../solvers/registry.ts";
import { type Ensemble, type ScoredTrial, type Series, scoreTrial } from "../cells.ts";
import type { Setting } from "../setting.ts";
import type { Protocol } from "../trial.ts";
import { chooseCandidate, pilotCount } from "../tuning.ts";
import { LEAST_TRIALS } from "./by-count.ts";
import { ANY_WIDTH, fitThreshold, posterior, type Range, type Tally, type Threshold, tally } from "./threshold.ts";
import { PILOT_SEARCH } from "./unit.ts";

export interface Least {
  /** The setting with the most measurements. */
  where: Setting;
  /** In M/N. */
  least: Omit<Threshold, "width">;
  /** One for each M that was tried. */
  series: Series[];
}

type TrialAtM = ScoredTrial & { m: number };

const FEWEST_ROWS = 2;

class LeastSearch {
  private readonly range: Range;

  constructor(
    private readonly setting: Setting,
    /** The nearest M that the matrix can have. */
    private readonly snap: (m: number) => number,
    private readonly attempt: (m: number, repeat: number) => Promise<ScoredTrial>,
  ) {
    this.range = [this.uOf(setting.m), this.uOf(FEWEST_ROWS)];
  }

  readonly attempts: TrialAtM[] = [];

  /** Runs trials by bisection of the posterior, and then in pairs on both sides of it. A longer search repeats a shorter one. */
  async spend(trials: number, precision = 0): Promise<this> {
    const { attempts, setting } = this;
    const repeatOf = counter<number>();
    while (attempts.length < trials) {
      const done = attempts.length;
      if (precision > 0 && done >= LEAST_TRIALS && this.fit().high - this.fit().low <= 2 * precision) break;
      const { quantile, width } = this.posterior();
      const offsets = done < 6 ? [0] : [width, -width];
      const round = offsets.slice(0, trials - done).map(async (offset) => {
        const rows = setting.n ** (1 - quantile(0.5) - offset) - Math.sign(offset) / 2;
        const m = this.snap(clamp(Math.round(rows), FEWEST_ROWS, setting.m));
        return { ...(await this.attempt(m, repeatOf(m))), m };
      });
      attempts.push(...(await Promise.all(round)));
    }
    return this;
  }

  posterior(): ReturnType<typeof posterior> {
    return posterior(this.tallies(), [this.range[0] - 0.05, this.range[1]], 40, ANY_WIDTH);
  }

  fit(): Least["least"] {
    const { value, low, high, fit } = fitThreshold(this.tallies(), this.range);
    const rate = (u: number): number => Math.min(this.setting.n ** -u, 1);
    const turned = {
      ok: "ok",
      "no-fit": "no-fit",
      "above-range": "below-range",
      "below-range": "above-range",
    } as const;
    return { value: rate(value), low: rate(high), high: rate(low), fit: turned[fit] };
  }

  private tallies(): Tally[] {
    return tally(this.attempts.map(({ m, success }) => ({ kOverM: this.uOf(m), success })));
  }

  private uOf(m: number): number {
    return 1 - Math.log(m) / Math.log(this.setting.n);
  }
}

/** The signal has `jumps` jumps, and M goes up to that of `setting`. `near` is the setting whose M is nearest to one that is wanted. */
export function leastUnit(
  config: Ensemble & { precision?: number },
  setting: Setting,
  jumps: number,
  protocol: Protocol,
  near = (m: number): Setting => ({ ...setting, m }),
): Unit<Least> {
  const at = (m: number): Setting => ({ ...near(m), m, mOverN: tidy(m / setting.n) });
  const pilots = PILOT_SEARCH * config.pilotTrials;
  const search = (execute: Execute, solver: SolverSpec, direction: number): LeastSearch =>
    new LeastSearch(
      setting,
      (m) => near(m).m,
      (m, repeat) =>
        scoreTrial(execute, config, { ...at(m), kOverM: tidy(jumps / m) }, solver, protocol, direction * repeat),
    );
  return {
    tasks: config.trials + pilotCount(setting, pilots),
    async run(execute) {
      const choice = await chooseCandidate(setting.candidates, async (candidate) => {
        const u = (await search(execute, candidate, -1).spend(pilots)).posterior().quantile(0.5);
        return { rank: [-u], words: `M/N ${(setting.n ** -u).toPrecision(3)}` };
      });
      const found = await search(execute, choice.chosen, 1).spend(config.trials, config.precision);
      const series = groupBy(
        found.attempts.toSorted((a, b) => a.m - b.m),
        ({ m }) => m,
      ).map((trials) => ({ where: at(trials[0].m), ...choice, trials }));
      return { where: setting, least: found.fit(), series };
    },
  };
}
