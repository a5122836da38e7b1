// Experiments on a few cases, each a pair of K/M and M/N.

import { InputError, type Note } from "../base/errors.ts";
import { suggest, validate } from "../base/validation.ts";
import { sum } from "../base/vector.ts";
import { requireTotalTrials } from "../io/limits.ts";
import type { SignalSize } from "../operators/registry.ts";
import type { Registry } from "../plugins/registry.ts";
import type { PartialPlan } from "../runs/plan.ts";
import { type Aim, type Cell, cellUnit, type Ensemble, type Series, trialsIn } from "./cells.ts";
import { type Case, labelOf, type Simulation, solverEntry } from "./config/schema.ts";
import { estimateSeconds } from "./cost.ts";
import { peakBytes, planSetting } from "./setting.ts";
import type { Protocol } from "./trial.ts";

/** The work of an experiment that runs a fixed list of cells. */
export function planCells(ensemble: Ensemble, cells: Cell[], protocol: Protocol, aim?: Aim): PartialPlan<Series<Cell>> {
  requireTotalTrials(sum(cells.map((cell) => trialsIn(ensemble, cell))));
  const units = cells.map((cell) => ({
    ...cellUnit(ensemble, cell, protocol, aim),
    group: protocol.timed ? `${cell.n} ${caseName(cell)}` : undefined,
  }));
  const seconds = sum(cells.map((cell, k) => estimateSeconds(cell, protocol, units[k].tasks, 0.05)));
  const resultBytes = 1000 + 24 * ((protocol.trace ? protocol.maxIterations : 0) + (protocol.histogram?.count ?? 0));
  return {
    units,
    bytes: peakBytes(cells, protocol.maxIterations, protocol.histogram ? "iteration" : undefined),
    resultBytes,
    seconds,
    serial: protocol.timed,
  };
}

export const placeOf = ({ solver, kOverM, mOverN }: Cell) => ({ solver, k_over_m: kOverM, m_over_n: mOverN });

/** One cell for each case and solver, with the case's own options laid over the solver's. */
export function planCases(
  config: Pick<Simulation, "solvers" | "matrix"> & { cases: Case[] },
  extent: SignalSize,
  note: Note,
  registry: Registry,
): Cell[] {
  const labels = config.solvers.map(labelOf);
  const schema = solverEntry(registry);
  return config.cases.flatMap(({ kOverM, mOverN, trialsFactor, solvers: own = {} }, k) => {
    // Options may outlive a solver that --solvers has dropped.
    const stray = Object.keys(own).find((label) => !labels.includes(label) && !Object.hasOwn(registry.solvers, label));
    if (stray) throw new InputError(`cases[${k}].solvers: no solver is labelled "${stray}"; ${suggest(stray, labels)}`);
    return config.solvers.map((entry, s) => {
      const merged = validate(
        schema,
        { ...entry, ...own[labels[s]], name: entry.name },
        () => `cases[${k}].solvers.${labels[s]}`,
      );
      const setting = planSetting(merged, config.matrix, extent, mOverN, note, registry);
      if (setting.rowsAre) note(`M/N = ${mOverN} is ${setting.rowsAre}, with M = ${setting.m}`);
      return {
        ...setting,
        solver: labels[s],
        kOverM,
        trialsFactor,
      };
    });
  });
}

export const caseName = ({ kOverM, mOverN }: Pick<Cell, "kOverM" | "mOverN">): string => `K/M=${kOverM} M/N=${mOverN}`;
