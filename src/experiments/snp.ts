// Compresses a copy-number track and recovers it, denoised (the paper's section V).

import { z } from "zod";
import type { Note } from "../errors.ts";
import { InputError } from "../errors.ts";
import { commonKeys, scalar } from "../io/config/index.ts";
import { lazyRows, type Row, significant } from "../io/tables.ts";
import { digestTracks, formatPosition, readTracks, type Track, trackOptions } from "../io/tracks/index.ts";
import { randomStream } from "../numerics/random.ts";
import { differences, mean, sum } from "../numerics/vector.ts";
import type { Unit } from "../runner/task.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import { solverRegistry } from "../solvers/registry.ts";
import { estimateSeconds } from "../trials/cost.ts";
import { fraction, matrixEntry, type SolverEntry, solverList, solvingKeys } from "../trials/schema.ts";
import { peakBytes, planSetting, type Setting } from "../trials/setting.ts";
import { describeOptions } from "../trials/tables.ts";
import { bestCandidate, pilotCount } from "../trials/tuning.ts";
import { defineExperiment } from "./common/experiment.ts";
import { type CompressionResult, compressionTask } from "./tasks/compress.ts";

/** What the paper searches, for each option that a solver has and the config leaves open. */
const PAPER_GRID = {
  sigma0: 1,
  q: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2],
  noiseVariance: [0.01, 0.02, 0.05, 0.1, 0.15, 0.22, 0.3, 0.5, 1],
  lambda: [0.01, 0.1, 1, 10],
};
const SHORTEST_TRACK = 4;
/** Past this many entries, a dense matrix makes the search take minutes. */
const DENSE_ENTRIES = 2 ** 22;

function withPaperGrid(entry: SolverEntry): SolverEntry {
  if ([entry.tuneOnTrueSignal].flat().includes(true))
    throw new InputError("solvers: tuneOnTrueSignal needs a simulation, and a track has no known true signal");
  const weighted = [entry.ratio, entry.tau, entry.lambdaFactor].some((weight) => weight !== undefined);
  const open = Object.entries(PAPER_GRID).filter(
    ([key]) =>
      key in solverRegistry.entries[entry.name].options.shape &&
      entry[key] === undefined &&
      !(key === "lambda" && weighted),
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

const schema = z.strictObject({
  ...commonKeys,
  ...solvingKeys,
  tolerance: scalar(z.number().nonnegative()).prefault(1e-8),
  data: z.string().optional().describe("the track file; a simulated track without it"),
  ...trackOptions,
  mOverN: scalar(fraction).prefault(0.5),
  matrix: matrixEntry.optional().describe("gaussian, or dct for a long track"),
  solvers: solverList("ssamp-oracle", "grampa-bg", "tvamp-condat", "tv-cp"),
});
type Config = z.output<typeof schema>;

function loadTracks(config: Config, note: Note): Track[] {
  if (config.data === undefined) {
    const stray = Object.keys(trackOptions).find((key) => key in config);
    if (stray) throw new InputError(`${stray} applies to a track file; give --data`);
    note("no --data was given, so this track is simulated");
    return [simulatedTrack(config.seed)];
  }
  const tracks = readTracks(config.data, { ...config, weightColumn: "none" }, note);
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

interface Recovered extends CompressionResult {
  track: Track;
  setting: Setting;
  chosen: SolverSpec;
}

/** The paper's rule: the parameters whose estimate has the least l1 norm. Runs that settled on one come first. */
function recoveryUnit(
  { seed, maxIterations, tolerance, patience }: Config,
  track: Track,
  setting: Setting,
): Unit<Recovered> {
  const { label: _label, ...matrix } = setting.matrix;
  const shared = { values: track.values, seed, m: setting.m, matrix, limits: { maxIterations, tolerance, patience } };
  return {
    tasks: 1 + pilotCount(setting, 1),
    async run(execute) {
      const chosen = await bestCandidate(setting.candidates, async (solver) => {
        const { status, l1Norm } = await execute(compressionTask({ ...shared, solver, final: false }));
        return [Number(status === "diverged"), Number(status !== "converged"), l1Norm];
      });
      return {
        track,
        setting,
        chosen,
        ...(await execute(compressionTask({ ...shared, solver: chosen, final: true }))),
      };
    },
  };
}

function summaryRow({ track, setting, chosen, status, iterations, seconds, l1Norm, estimate = [] }: Recovered): Row {
  const steps = differences(Float64Array.from(estimate)).map(Math.abs).sort();
  const parameter = (key: string): number | "" => (chosen[key] as number | undefined) ?? "";
  return {
    sample: track.sample,
    chrom: track.chrom,
    solver: setting.solver,
    matrix: setting.matrix.type,
    n: setting.n,
    m: setting.m,
    parameters: describeOptions(chosen),
    q: parameter("q"),
    noise_variance: parameter("noiseVariance"),
    lambda: parameter("lambda"),
    status,
    iterations,
    seconds: significant(seconds, 4),
    l1_norm: significant(l1Norm),
    rms_from_observed: significant(Math.sqrt(mean(estimate.map((value, i) => (value - track.values[i]) ** 2)))),
    total_variation: significant(sum(steps)),
    jump_share: significant(sum(steps.subarray(Math.floor(0.97 * steps.length))) / sum(steps), 3),
  };
}

export const snp = defineExperiment({
  schema,
  tables: {
    "tracks.csv": { columns: ["sample", "chrom", "pos", "observed", "solver", "estimate"], bulky: true },
    "summary.csv": {
      columns: [
        "sample",
        "chrom",
        "solver",
        "matrix",
        "n",
        "m",
        "parameters",
        "q",
        "noise_variance",
        "lambda",
        "status",
        "iterations",
        "seconds",
        "l1_norm",
        "rms_from_observed",
        "total_variation",
        "jump_share",
      ],
    },
  },
  plan(config, note) {
    const tracks = loadTracks(config, note);
    const jobs = tracks.flatMap((track) => {
      const n = track.values.length;
      const long = !config.matrix && config.mOverN * n * n > DENSE_ENTRIES;
      if (long) note("long tracks are compressed with the dct matrix; --set matrix=gaussian overrides that");
      const matrix = config.matrix ?? { type: long ? "dct" : "gaussian" };
      return config.solvers.map((entry) => ({
        track,
        setting: planSetting(withPaperGrid(entry), matrix, n, config.mOverN, note),
      }));
    });
    const units = jobs.map(({ track, setting }) => recoveryUnit(config, track, setting));
    return {
      units,
      input: digestTracks(tracks),
      bytes: peakBytes(jobs.map(({ setting }) => setting)),
      seconds: sum(jobs.map(({ setting }, k) => estimateSeconds(setting, config, units[k].tasks, 0.5))),
      tabulate(all: Recovered[], remark) {
        const rows = all.map(summaryRow);
        const probes = lazyRows(function* () {
          for (const { track, setting, estimate = [] } of all) {
            const { sample, chrom, clock, positions, values } = track;
            for (let i = 0; i < values.length; i++)
              yield {
                sample,
                chrom,
                pos: formatPosition(positions[i], clock),
                observed: values[i],
                solver: setting.solver,
                estimate: significant(estimate[i], 9),
              };
          }
        });
        const broken = rows.filter(({ status }) => status === "diverged");
        for (const { solver, sample, chrom } of broken)
          remark(`warning: ${solver} diverged on ${sample}, chromosome ${chrom}`);
        return {
          tables: { "tracks.csv": probes, "summary.csv": rows },
          summary: rows.map(({ sample, chrom, solver, parameters, status, iterations, seconds }) => ({
            sample,
            chrom,
            solver,
            parameters,
            status,
            iterations,
            seconds,
          })),
          failure: broken.length === rows.length ? "every solver diverged" : undefined,
        };
      },
    };
  },
});
