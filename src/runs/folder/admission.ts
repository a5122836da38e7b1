// Whether a run may go in a folder. Two runs are never mixed, and none is overwritten unasked.

import { statSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../base/errors.ts";
import { shellCommand } from "../../io/shell.ts";
import { mayHaveUnlistedTables } from "../migrate.ts";
import { changedData, difference } from "./difference.ts";
import { hasJournal, JOURNAL } from "./journal.ts";
import { hasManifest, latestManifest, MANIFEST, type Manifest, readManifest, tryManifest } from "./manifest.ts";
import { refuseToOverwrite, refuseToReplaceInputs } from "./ownership.ts";
import type { Placement } from "./placement.ts";

const shardName = ({ shard }: Manifest): string => (shard ? `shard ${shard.index}/${shard.count}` : "a whole run");

/** Says why a run does not go on from the previous one, if it does not. */
export function conflictOf({ run, manifest }: Placement, previous: Manifest): string | undefined {
  return shardName(previous) === shardName(manifest)
    ? difference(run.definition, manifest, previous, true)
    : `it is ${shardName(previous)}`;
}

/** Gives the command line that goes on with the run in a folder, whatever the defaults are today. */
function howToContinue(folder: string, { command, plugins = [], shard }: Manifest): string {
  const words = [
    ...["amp-fd", command, "--config", join(folder, MANIFEST)],
    ...plugins.flatMap(({ file }) => ["--plugin", file]),
    ...(shard ? ["--shard", `${shard.index}/${shard.count}`] : []),
    ...["--out", folder],
  ];
  return `to go on with the run that it holds: ${shellCommand(words)}`;
}

/** Throws if the run may not go here. Returns the run that it would continue or, if they conflict, replace. */
export function checkFolder(placement: Placement): { previous?: Manifest; conflict?: string } {
  const { path, tables, outputs, inputs, defaultName, overwrite } = placement;
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new InputError(`${path} is a file, not a folder; give another --out`);
  const previous = tryManifest(path);
  if (previous && mayHaveUnlistedTables(previous)) previous.files.push(...Object.keys(tables));
  const listed = previous?.files ?? [];

  // A run may be carried on from its own run.json, which is a record and not a config that someone wrote.
  refuseToReplaceInputs(path, [...outputs, ...listed, ...(previous ? [] : [MANIFEST])], inputs);
  // A run that was told to overwrite a finished one, and was interrupted, resumes beside it.
  const latest = latestManifest(path);
  const conflict = previous && latest && conflictOf(placement, latest) && conflictOf(placement, previous);
  if (overwrite || (conflict && defaultName)) return { previous, conflict };

  const advice = "give another --out, or --overwrite to replace it";
  if (!previous && hasManifest(path)) {
    try {
      readManifest(path);
    } catch (error) {
      throw new InputError(`${messageOf(error)}\n${advice}`);
    }
  }
  if (previous && conflict) {
    // With its data gone, the stored run can neither go on nor lend a trial.
    if (changedData(placement.manifest, previous))
      throw new InputError(`${path} holds another run: ${conflict}; ${advice}`);
    const keeping = hasJournal(path) ? `. With another --out, --reuse ${path} keeps the trials that still apply` : "";
    throw new InputError(
      `${path} holds another run: ${conflict}; ${advice}${keeping}\n${howToContinue(path, previous)}`,
    );
  }
  refuseToOverwrite(path, outputs, hasJournal(path) ? [...listed, JOURNAL] : listed, advice);
  return { previous, conflict };
}
