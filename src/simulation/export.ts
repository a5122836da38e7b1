// Takes one stored trial out: H, x and y as the solver met them, and its estimate, for which it is run again.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { type Arrays, matPieces, npzBytes } from "../io/arrays/index.ts";
import { inFile, writeAtomically } from "../io/bytes.ts";
import { withInputsLoaded } from "../io/inputs.ts";
import { LIMITS, requireWithin } from "../io/limits.ts";
import { planMatrix } from "../operators/registry.ts";
import { entriesOf } from "../operators/rows.ts";
import { divertPrinting } from "../plugins/printing.ts";
import type { Registry } from "../plugins/registry.ts";
import { fileOf, USUAL_FORMATS } from "../report/formats.ts";
import { changedFile, dataFiles, requirePlugins } from "../runs/config/dependencies.ts";
import { renderFigure } from "../runs/folder/draw.ts";
import { keep } from "../runs/folder/earlier.ts";
import { MANIFEST } from "../runs/folder/manifest.ts";
import { refuseToOverwrite } from "../runs/folder/ownership.ts";
import { digestOfContents, digestOfFile, exportFolder } from "../runs/folder/run-files.ts";
import { SavedRun } from "../runs/folder/saved-run.ts";
import type { RunOptions } from "../runs/run.ts";
import { imageTrialFigure, trialFigure } from "./figures/trial.ts";
import { usesOf } from "./instance.ts";
import { shapeOf } from "./own-jumps.ts";
import { rebuildTrial } from "./rebuild.ts";
import { TRIALS, type TrialRow } from "./tables.ts";
import { picturesOf, solveTrial } from "./trial.ts";

/** The difference in dB under which two errors are the same. Rounding alone, as between two releases, moves one by less. */
const SAME_ERROR = 0.1;

function rowOf(run: SavedRun, wanted: number): TrialRow {
  if (!run.has(TRIALS))
    throw new InputError(
      `${run.folder} has no trials.csv; export takes a run of pt, nmse, runtime or hist, or such a part of a reproduction`,
    );
  let found: TrialRow | undefined;
  let count = 0;
  run.forEachRow(TRIALS, (row) => {
    if (++count === wanted) found = row;
  });
  if (!found) throw new InputError(`--row ${wanted}: ${join(run.folder, "trials.csv")} has ${count} rows`);
  return found;
}

/** `number` counts the rows of trials.csv from 1. */
export async function exportTrial(
  folder: string,
  number: number,
  registry: Registry,
  { out: given, overwrite, figures = USUAL_FORMATS, style, onNote }: RunOptions,
): Promise<{ out: string; files: string[] }> {
  const out = given ?? join(folder, exportFolder(number));
  const run = new SavedRun(folder, style);
  const row = rowOf(run, number);
  const { config, drawnJumps } = run.manifest;
  const paths = dataFiles(config).map((entry) => entry.path);
  const changed = await withInputsLoaded(paths, () => changedFile(run.manifest));
  if (changed) throw new InputError(`${changed} has changed since ${folder} was run, so its trials cannot be rebuilt`);
  const trial = inFile(folder, () => rebuildTrial(config as Parameters<typeof rebuildTrial>[0], drawnJumps, row));
  const { instance, solver } = trial;
  const path = join(folder, MANIFEST);
  requirePlugins(
    { path, settings: config, locate: () => path },
    { solver: solver.name, ...usesOf(instance) },
    registry,
  );
  const { isLazy } = planMatrix(
    instance.matrix,
    { rows: instance.m, cols: instance.n, image: shapeOf(instance.signal) },
    registry.matrices,
  );
  if (isLazy) onNote?.("H is left out, since a lazy Gaussian matrix has no entries");
  else requireWithin(instance.m * instance.n, LIMITS.entries, "the number of entries of H");
  const files = ["trial.npz", "trial.mat", ...figures.map((format) => fileOf("trial", format))];
  if (given && !overwrite) refuseToOverwrite(out, files, [], "give another --out, or --overwrite to replace it");

  const restore = divertPrinting();
  let solved: ReturnType<typeof solveTrial<Arrays & Record<"x" | "estimate", Float64Array>>>;
  try {
    solved = solveTrial(trial, registry, ({ H, y, trueSignal: x, shape }, estimate) => ({
      ...(!isLazy && { H: { rows: H.rows, cols: H.cols, values: entriesOf(H) } }),
      x,
      y,
      estimate: estimate.slice(),
      ...(shape && { shape: Float64Array.from(shape) }),
    }));
  } finally {
    restore();
  }
  const { result, seen: arrays } = solved;
  if (!arrays) throw new Error("the trial gave no arrays");
  if (row.nmse_db !== Infinity && Math.abs(result.nmseDb - row.nmse_db) > SAME_ERROR)
    onNote?.(
      `warning: the estimate is at ${result.nmseDb} dB, and the stored one was at ${row.nmse_db} dB; the solver's code may have changed`,
    );

  mkdirSync(out, { recursive: true });
  const write = (name: string, contents: string | Buffer): void => {
    const found = overwrite ? undefined : digestOfFile(join(out, name));
    if (found && found !== digestOfContents(contents))
      onNote?.(`warning: ${join(out, name)} had other contents, which are now ${keep(out, name)}`);
    writeAtomically(join(out, name), contents);
  };
  write("trial.npz", Buffer.from(npzBytes(arrays)));
  write("trial.mat", Buffer.concat(matPieces(arrays)));
  const shown = { ...row, nmse_db: result.nmseDb };
  const shape = shapeOf(instance.signal);
  const figure = shape
    ? imageTrialFigure(run, shown, picturesOf(arrays.x, arrays.estimate, shape))
    : trialFigure(run, shown, arrays.x, arrays.estimate);
  await renderFigure(figure, run, figures, write, onNote);
  return { out, files };
}
