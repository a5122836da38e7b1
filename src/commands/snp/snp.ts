// Compresses a copy-number track and recovers it, denoised (the paper's section V).

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { indices, randomStream } from "../../base/random.ts";
import { sum } from "../../base/vector.ts";
import { commonKeys, scalar } from "../../io/config/index.ts";
import { LIMITS, requireTotalTrials } from "../../io/limits.ts";
import { digestTracks, readTracks, type Track, trackOptions, withProbes } from "../../io/tracks/index.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { Unit } from "../../runs/execute/task.ts";
import { defineSimulation } from "../../simulation/command.ts";
import { fraction, matrixEntry, type SolverEntry, solverList, solvingKeys } from "../../simulation/config/schema.ts";
import { estimateSeconds } from "../../simulation/cost.ts";
import { peakBytes, planSetting } from "../../simulation/setting.ts";
import { chooseCandidate, pilotCount } from "../../simulation/tuning.ts";
import { snpFigures } from "./figures.ts";
import { type Recovered, SNP_TABLES, snpTables } from "./tables.ts";
import { compressionTask } from "./task.ts";

/** What the paper searches, for each option that a solver has and the config leaves open. */
const PAPER_GRID = {
  sigma0: 1,
  q: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2],
  noiseVariance: [0.01, 0.02, 0.05, 0.1, 0.15, 0.22, 0.3, 0.5, 1],
  lambda: [0.01, 0.1, 1, 10],
};
const SHORTEST_TRACK = 4;
/** The most entries of a default dense matrix. A larger one makes the search take minutes. */
const DENSE_ENTRIES = 2 ** 22;

function withPaperGrid(entry: SolverEntry, { solvers }: Registry): SolverEntry {
  if ([entry.tuneOnTrueSignal].flat().includes(true))
    throw new InputError("solvers: tuneOnTrueSignal needs a simulation, and a track has no known true signal");
  const weighted = [entry.ratio, entry.tau, entry.lambdaFactor].some((weight) => weight !== undefined);
  const open = Object.entries(PAPER_GRID).filter(
    ([key]) => key in solvers[entry.name].options.shape && entry[key] === undefined && !(key === "lambda" && weighted),
  );
  return { ...entry, ...Object.fromEntries(open) };
}

/** A loss, a broad gain and a focal amplification, in Gaussian noise. */
function simulatedTrack(seed: number): Track {
  const random = randomStream(seed, { stream: "simulated track" });
  const levels = [
    [150, 0],
    [330, -0.6],
    [520, 0],
    [640, 0.5],
    [680, 2],
    [850, 0.5],
    [1000, 0],
  ];
  const positions = new Float64Array(1000).map((_, i) => i + 1);
  const values = positions.map(
    (position) => (levels.find(([end]) => position <= end)?.[1] ?? 0) + 0.2 * random.normal(),
  );
  return { sample: "simulated", chrom: "1", positions, ends: positions, values };
}

const schema = (registry: Registry) =>
  z.strictObject({
    ...commonKeys,
    ...solvingKeys,
    tolerance: scalar(z.number().nonnegative())
      .prefault(1e-8)
      .describe("stop when the squared change of x is under this share of its squared norm"),
    data: z.string().optional().describe("the track file; a simulated track without it"),
    ...trackOptions,
    mOverN: scalar(fraction).prefault(0.5).describe("the measurements for each probe, M/N"),
    matrix: matrixEntry(registry).optional().describe("gaussian, or dct for a long track"),
    draws: z
      .int()
      .min(1)
      .max(LIMITS.trials)
      .optional()
      .describe("how many draws of H are scored in draws.csv; one by default"),
    solvers: solverList(registry, "ssamp-oracle", "grampa-bg", "tvamp-condat", "tv-cp"),
  });
type Config = z.output<ReturnType<typeof schema>>;

/** The code for a bin with no reads is no measurement, and a matrix would spread it over all the others. */
function withoutEmptyBins(track: Track): Track {
  const { values, logOfZero } = track;
  return logOfZero === undefined
    ? track
    : withProbes(
        track,
        indices(values.length).filter((i) => values[i] > logOfZero),
      );
}

function loadTracks(config: Config, note: Note): Track[] {
  if (config.data === undefined) {
    const stray = Object.keys(trackOptions).find((key) => key in config);
    if (stray) throw new InputError(`${stray} applies to a track file; give --data`);
    note("no --data was given, so this track is simulated");
    return [simulatedTrack(config.seed)];
  }
  const tracks = readTracks(config.data, { ...config, weightColumn: "none" }, note).map(withoutEmptyBins);
  const long = tracks.filter(({ values }) => values.length >= SHORTEST_TRACK);
  if (long.length === 0)
    throw new InputError(
      `${config.data}: no chromosome has the ${SHORTEST_TRACK} probes that it takes to compress one`,
    );
  if (long.length < tracks.length)
    note(
      `left out ${tracks.length - long.length} chromosomes of fewer than ${SHORTEST_TRACK} probes, which are too short to compress`,
    );
  return long;
}

/** The paper's rule: the parameters whose estimate has the least l1 norm. Runs that settled on one come first. */
function recoveryUnit(
  { seed, maxIterations, tolerance, patience }: Config,
  { track, setting, draw }: Pick<Recovered, "track" | "setting" | "draw">,
): Unit<Recovered> {
  const { label: _label, ...matrix } = setting.matrix;
  const shared = {
    values: track.values,
    seed,
    draw: draw > 1 ? draw : undefined,
    m: setting.m,
    matrix,
    limits: { maxIterations, tolerance, patience },
  };
  return {
    tasks: 1 + pilotCount(setting, 1),
    async run(execute) {
      const { chosen } = await chooseCandidate(setting.candidates, async (solver) => {
        const { status, l1Norm } = await execute(compressionTask({ ...shared, solver, final: false }));
        return { rank: [Number(status === "diverged"), Number(status !== "converged"), l1Norm] };
      });
      return {
        track,
        setting,
        draw,
        chosen,
        ...(await execute(compressionTask({ ...shared, solver: chosen, final: true }))),
      };
    },
  };
}

/** A warning for each solver and track on which any draw diverged. */
function divergences(all: Recovered[], draws: number): string[] {
  const broken = all.filter(({ status }) => status === "diverged");
  return groupBy(broken, ({ track, setting }) => [track.sample, track.chrom, setting.solver]).map((some) => {
    const [{ track, setting }] = some;
    const often = draws > 1 ? `, in ${some.length} of ${draws} draws` : "";
    return `warning: ${setting.solver} diverged on ${track.sample}, chromosome ${track.chrom}${often}`;
  });
}

export const snp = defineSimulation({
  schema,
  fileKeys: ["data", "positions"],
  tables: SNP_TABLES,
  plan(config, { note, registry }) {
    const tracks = loadTracks(config, note);
    const pairs = tracks.flatMap((track) => {
      const n = track.values.length;
      const long = !config.matrix && config.mOverN * n * n > DENSE_ENTRIES;
      if (long) note("long tracks are compressed with the dct matrix; --set matrix=gaussian overrides that");
      const matrix = config.matrix ?? { type: long ? "dct" : "gaussian" };
      return config.solvers.map((entry) => ({
        track,
        setting: planSetting(withPaperGrid(entry, registry), matrix, n, config.mOverN, note, registry),
      }));
    });
    const { draws = 1 } = config;
    requireTotalTrials(draws * pairs.length);
    const jobs = Array.from({ length: draws }, (_, k) => pairs.map((pair) => ({ ...pair, draw: k + 1 }))).flat();
    const units = jobs.map((job) => recoveryUnit(config, job));
    return {
      units,
      input: digestTracks(tracks),
      bytes: peakBytes(
        pairs.map(({ setting }) => setting),
        config.maxIterations,
      ),
      seconds: sum(jobs.map(({ setting }, k) => estimateSeconds(setting, config, units[k].tasks, 0.5))),
      tabulate(all: Recovered[], remark) {
        const tables = snpTables(tracks, all);
        const rows = tables["summary.csv"];
        for (const warning of divergences(all, draws)) remark(warning);
        return {
          tables,
          summary: rows.map(({ sample, chrom, solver, parameters, status, iterations, seconds }) => ({
            sample,
            chrom,
            solver,
            parameters,
            status,
            iterations,
            seconds,
          })),
          failure: rows.every(({ status }) => status === "diverged") ? "every solver diverged" : undefined,
        };
      },
    };
  },
  figures: { names: ["tracks"], isPaged: true, draw: snpFigures },
});
