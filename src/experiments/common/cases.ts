import { requireTotalTrials } from "../../io/limits.ts";
import { sum } from "../../numerics/vector.ts";
import type { Plan } from "../experiment.ts";
import type { Protocol } from "../tasks/trial.ts";
import { type Cell, cellUnit, type Draws, peakBytes, type Series } from "./cells.ts";
import { estimateSeconds } from "./cost.ts";

/** The plan of an experiment that runs a fixed list of cells, less its tables. */
export function planCells(draws: Draws, cells: Cell[], protocol: Protocol): Omit<Plan<Series<Cell>>, "tabulate"> {
  requireTotalTrials(cells.length * draws.trials);
  const units = cells.map((cell) => cellUnit(draws, cell, protocol));
  const seconds = sum(cells.map((cell, k) => estimateSeconds(cell, protocol, units[k].tasks, 0.05)));
  return { units, bytes: peakBytes(cells), seconds, serial: protocol.timed };
}

export const placeOf = ({ solver, kOverM, mOverN }: Cell) => ({ solver, k_over_m: kOverM, m_over_n: mOverN });
