// A cell is one solver at one size and sparsity. This is how its trials are named, tuned, run and listed.
import { InputError } from "../../errors.ts";
import type { Note } from "../../io/bytes.ts";
import { LIMITS, requireWithin } from "../../io/limits.ts";
import { type Row, significant } from "../../io/tables.ts";
import { mean, sum } from "../../numerics/vector.ts";
import { planMatrix } from "../../operators/registry.ts";
import type { Execute, Unit } from "../../runner/task.ts";
import { type SolverSpec, solvers } from "../../solvers/registry.ts";
import { suggest, validate } from "../../validation.ts";
import { lazyRows, type TableSpec } from "../experiment.ts";
import { type Protocol, type TrialResult, trialTask } from "../tasks/trial.ts";
import { type Case, labelOf, type MatrixEntry, type Simulation, type SolverEntry, solverEntry } from "./schema.ts";

/** A solver on one family and size of matrix. */
export interface Setting {
  solver: string;
  /** Every combination of the options that were given as lists. */
  candidates: SolverSpec[];
  matrix: MatrixEntry;
  n: number;
  m: number;
  mOverN: number;
  bytes: number;
}

export interface Cell extends Setting {
  kOverM: number;
}

function expandCandidates({ label: _label, ...entry }: SolverEntry): SolverSpec[] {
  const count = Object.values(entry).reduce<number>((product, option) => product * [option].flat().length, 1);
  requireWithin(count, LIMITS.candidates, `solvers: the number of combinations of ${entry.name}'s options`);
  return Object.entries(entry).reduce<SolverSpec[]>(
    (specs, [key, option]) => specs.flatMap((spec) => [option].flat().map((value) => ({ ...spec, [key]: value }))),
    [{ name: entry.name }],
  );
}

export function describeOptions({ name: _name, ...options }: SolverSpec): string {
  return Object.entries(options)
    .map((pair) => pair.join("="))
    .join(" ");
}

/** Checks that the matrix exists at this size, and that it and the solver fit in a worker. */
export function planSetting(entry: SolverEntry, matrix: MatrixEntry, n: number, mOverN: number, note: Note): Setting {
  const { label: _label, ...spec } = matrix;
  const plan = planMatrix(spec, { rows: Math.max(1, Math.round(mOverN * n)), cols: n });
  if (plan.warning) note(plan.warning);
  const bytes = plan.bytes + 150 * n + (solvers[entry.name].bytes?.(plan) ?? 0);
  requireWithin(
    bytes,
    LIMITS.workerBytes,
    `n: the bytes needed for ${plan.rows} x ${n} with matrix: ${matrix.type} (dct and wht need the least)`,
  );
  return { solver: labelOf(entry), candidates: expandCandidates(entry), matrix, n, m: plan.rows, mOverN, bytes };
}

/** One cell for each case and solver, with the case's own options laid over the solver's. */
export function planCases(
  config: Pick<Simulation, "solvers" | "matrix"> & { cases: Case[] },
  n: number,
  note: Note,
): Cell[] {
  const labels = config.solvers.map(labelOf);
  return config.cases.flatMap(({ kOverM, mOverN, solvers: own = {} }, k) => {
    // Options may outlive a solver that --solvers has dropped.
    const stray = Object.keys(own).find((label) => !labels.includes(label) && !Object.hasOwn(solvers, label));
    if (stray) throw new InputError(`cases[${k}].solvers: no solver is labelled "${stray}"; ${suggest(stray, labels)}`);
    return config.solvers.map((entry, s) => {
      const merged = validate(
        solverEntry,
        { ...entry, ...own[labels[s]], name: entry.name },
        () => `cases[${k}].solvers.${labels[s]}`,
      );
      return { ...planSetting(merged, config.matrix, n, mOverN, note), solver: labels[s], kOverM };
    });
  });
}

export function protocolOf(
  { maxIterations, tolerance, patience, successNmse }: Omit<Simulation, "n" | "matrix">,
  extra: Partial<Protocol> = {},
): Protocol {
  return { maxIterations, tolerance, patience, successNmse, ...extra };
}

export type Draws = Pick<Simulation, "seed" | "signal" | "noiseVariance" | "trials" | "pilotTrials">;

export interface Scored extends TrialResult {
  kOverM: number;
  trial: number;
}

export async function runOne(
  execute: Execute,
  { seed, signal, noiseVariance }: Draws,
  cell: Cell,
  solver: SolverSpec,
  protocol: Protocol,
  trial: number,
): Promise<Scored> {
  const {
    n,
    m,
    kOverM,
    matrix: { label: _label, ...matrix },
  } = cell;
  const result = await execute(
    trialTask({ instance: { seed, n, m, kOverM, signal, matrix, noiseVariance, trial }, solver, protocol }),
  );
  return { ...result, kOverM, trial };
}

export interface Series<Where extends Setting = Setting> {
  where: Where;
  chosen: SolverSpec;
  trials: Scored[];
  /** The range of K/M open to an adaptive search. */
  searched?: [low: number, high: number];
}

/** The candidate with the least score, comparing later entries only on a tie. The first wins a full tie. */
export async function chooseBest(
  candidates: SolverSpec[],
  score: (candidate: SolverSpec) => Promise<number[]>,
): Promise<SolverSpec> {
  if (candidates.length === 1) return candidates[0];
  const scores = await Promise.all(candidates.map(score));
  const better = (a: number[], b: number[]): boolean => {
    const k = a.findIndex((value, i) => value !== b[i]);
    return k >= 0 && a[k] < b[k];
  };
  return candidates[scores.reduce((best, own, k) => (better(own, scores[best]) ? k : best), 0)];
}

export const pilotCount = ({ candidates }: Setting, each: number): number =>
  candidates.length > 1 ? candidates.length * each : 0;

/** Tunes on pilot instances (most successes, then fewest iterations to the target, then least error), and runs the trials. */
export function cellUnit(draws: Draws, cell: Cell, protocol: Protocol): Unit<Series<Cell>> {
  return {
    tasks: draws.trials + pilotCount(cell, draws.pilotTrials),
    async run(execute) {
      const many = (solver: SolverSpec, how: Protocol, count: number, direction: number): Promise<Scored[]> =>
        Promise.all(
          Array.from({ length: count }, (_, k) => runOne(execute, draws, cell, solver, how, direction * (k + 1))),
        );
      const chosen = await chooseBest(cell.candidates, async (candidate) => {
        const pilots = await many(
          candidate,
          { ...protocol, trace: undefined, histogram: undefined, timed: undefined },
          draws.pilotTrials,
          -1,
        );
        const solved = pilots.filter(({ success }) => success);
        return [
          -solved.length,
          sum(solved.map(({ reachedAt }) => reachedAt)),
          mean(pilots.map(({ nmseDb }) => nmseDb)),
        ];
      });
      return { where: cell, chosen, trials: await many(chosen, protocol, draws.trials, 1) };
    },
  };
}

export const matrixLabel = ({ type, label }: MatrixEntry): string => label ?? type;

export const TRIAL_TABLES: Record<string, TableSpec> = {
  "trials.csv": {
    columns: [
      "solver",
      "matrix",
      "n",
      "m",
      "m_over_n",
      "k_over_m",
      "trial",
      "jumps",
      "status",
      "success",
      "iterations",
      "iterations_to_target",
      "nmse_db",
      "options",
      "seconds",
    ],
    bulky: true,
  },
  "choices.csv": { columns: ["solver", "matrix", "n", "m_over_n", "k_over_m", "candidates", "options"] },
};

export function trialTables(all: Series<Setting & { kOverM?: number }>[]): Record<string, Iterable<Row>> {
  const place = ({ where, chosen }: Series): Row => ({
    solver: where.solver,
    matrix: matrixLabel(where.matrix),
    n: where.n,
    m_over_n: where.mOverN,
    options: describeOptions(chosen),
  });
  const choices = all
    .filter(({ where }) => where.candidates.length > 1)
    .map((series) => ({
      ...place(series),
      k_over_m: series.where.kOverM ?? "",
      candidates: series.where.candidates.length,
    }));
  const trials = lazyRows(function* () {
    for (const series of all) {
      const shared = { ...place(series), m: series.where.m };
      for (const { kOverM, trial, jumps, status, success, iterations, reachedAt, nmseDb, seconds } of series.trials) {
        yield {
          ...shared,
          k_over_m: kOverM,
          trial,
          jumps,
          status,
          success: Number(success),
          iterations,
          iterations_to_target: reachedAt,
          nmse_db: nmseDb,
          seconds: significant(seconds, 4),
        };
      }
    }
  });
  return { "trials.csv": trials, ...(choices.length > 0 ? { "choices.csv": choices } : {}) };
}

export const peakBytes = (settings: Setting[]): number =>
  settings.reduce((most, { bytes }) => Math.max(most, bytes), 0);

export const caseName = ({ kOverM, mOverN }: Cell): string => `K/M=${kOverM} M/N=${mOverN}`;

/** Solvers down and cases across, as the paper lays out its tables. */
export function byCase<T extends { where: Cell }>(all: T[], value: (one: T) => Row[string]): Row[] {
  const rows = new Map<string, Row>();
  for (const one of all)
    rows.set(one.where.solver, {
      solver: one.where.solver,
      ...rows.get(one.where.solver),
      [caseName(one.where)]: value(one),
    });
  return [...rows.values()];
}
