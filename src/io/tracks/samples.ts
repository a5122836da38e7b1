// The samples of one or more files, each under a name of its own.
import { basename, dirname, join, resolve } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { STANDARD_INPUT } from "../bytes.ts";
import { shortPaths } from "../paths.ts";
import { byChromosome, chromKey } from "../table/index.ts";
import { fileStem } from "./conventions.ts";
import { readTracks } from "./read.ts";
import type { Track } from "./track.ts";

export interface NamedSample {
  name: string;
  /** Its file, or the first of them. */
  path: string;
  tracks: Track[];
}

/** One sample may come in a file for each chromosome. Otherwise samples of one name are told apart by their files. */
function resolved(namesakes: NamedSample[]): NamedSample[] {
  if (namesakes.length === 1) return namesakes;
  const [{ name, path }] = namesakes;
  const tracks = namesakes.flatMap((sample) => sample.tracks);
  const byFile = namesakes.some(({ path }) => fileStem(path) === name);
  if (!byFile && new Set(tracks.map(({ chrom }) => chromKey(chrom))).size === tracks.length)
    return [{ name, path, tracks: byChromosome(tracks) }];
  const files = shortPaths(namesakes.map(({ path }) => join(dirname(path), fileStem(path)))).map((path) =>
    path.replaceAll("/", "_"),
  );
  return namesakes.map((sample, k) => ({ ...sample, name: byFile ? files[k] : `${files[k]} ${name}` }));
}

export function readSamples(paths: string[], options: Parameters<typeof readTracks>[1], note: Note): NamedSample[] {
  const twice = paths.find((path, k) => paths.findIndex((other) => resolve(other) === resolve(path)) < k);
  if (twice) throw new InputError(`${twice === STANDARD_INPUT ? "standard input" : twice} is given twice`);
  const found = paths.flatMap((path) => {
    const tracks = readTracks(
      path,
      options,
      paths.length > 1 ? (text) => note(text.replace(/^(warning: )?/, (level) => `${level}${basename(path)}: `)) : note,
    );
    return groupBy(tracks, ({ sample }) => sample).map((own) => ({
      path,
      name: own[0].title ?? own[0].sample,
      tracks: own,
    }));
  });
  const samples = groupBy(found, ({ name }) => name).flatMap(resolved);
  // Names can still meet, as those of a.cnr and a.bed do.
  return groupBy(samples, ({ name }) => name).flatMap((same) =>
    same.map((sample, k) => (k > 0 ? { ...sample, name: `${sample.name} (${k + 1})` } : sample)),
  );
}
