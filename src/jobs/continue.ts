// A release may change the settings that a command stands for. A run that an earlier one began goes on with its own.

import { InputError } from "../errors.ts";
import { STANDARD_INPUT } from "../io/bytes.ts";
import { earlierEdition, fileKeysOf } from "../io/config/index.ts";
import { difference } from "../runner/difference.ts";
import type { Manifest } from "../runner/manifest.ts";
import { MANIFEST, tryManifest } from "../runner/manifest.ts";
import { VERSION } from "../version.ts";
import type { Job, JobOptions, Part, Request } from "./job.ts";
import { partFolder } from "./placement.ts";
import { pathsIn, resolvePart, resolveStored } from "./resolve-part.ts";

/** The run that a folder holds, if an earlier release began it. */
function begunEarlier(folder: string): Manifest | undefined {
  const stored = tryManifest(folder);
  return stored && stored.begunBy !== VERSION ? stored : undefined;
}

const keepsSettings = (name: string, { begunBy }: Manifest): string =>
  `${name} keeps the settings of amp-fd ${begunBy}, which began it; --overwrite takes today's`;

function continueSuite(job: Job, folder: string, { onNote: tell }: JobOptions): Job | undefined {
  const root = begunEarlier(folder);
  if (!root || difference(job, root, true)) return undefined;
  const parts = job.parts.map((part) => {
    const home = partFolder(job, part, folder);
    const stored = begunEarlier(home);
    if (!stored) return part;
    // The job's own keys still hold: it may have more trials, or its data may have moved.
    const changes = ["trials", ...fileKeysOf(part.command)].filter(
      (key) => job.config[key] !== undefined && key in part.config,
    );
    const continued = resolveStored(
      home,
      stored,
      job.registry,
      tell,
      Object.fromEntries(changes.map((key) => [key, part.config[key]])),
    );
    if (!difference(part, continued, false)) return part;
    tell?.(keepsSettings(part.name, stored));
    return continued;
  });
  return { ...job, parts, stored: root };
}

/** What the request meant to an earlier release: its own search, and its own edition of a bundled config. */
function earlierMeanings({ request, config, configPath }: Job, stored: Manifest, chosen: boolean): Request[] {
  // Data may not be there to read twice, and what is run on it is computed again anyway.
  if (!request || pathsIn(request.command, config).length > 0) return [];
  const { searchVersion } = stored.config;
  const search = searchVersion === undefined ? [] : [{ key: "searchVersion", value: searchVersion, origin: MANIFEST }];
  const same = { ...request, overrides: [...(request.overrides ?? []), ...search] };
  // The default folder is scratch, so once its run is finished, a bundled config means today's edition.
  const edition = configPath && (chosen || !stored.complete) && earlierEdition(configPath, stored.begunBy);
  return [...(configPath === STANDARD_INPUT ? [] : [same]), ...(edition ? [{ ...same, config: edition }] : [])];
}

function continueSingle(job: Job, folder: string, { out, onNote: tell }: JobOptions): Job | undefined {
  const stored = begunEarlier(folder);
  if (!stored || !difference(job, { ...stored, input: undefined }, true)) return undefined;
  for (const request of earlierMeanings(job, stored, out !== undefined)) {
    let part: Part;
    try {
      part = resolvePart(request);
    } catch (error) {
      if (error instanceof InputError) continue;
      throw error;
    }
    if (difference({ ...part, input: part.plan.input }, stored, true)) continue;
    tell?.(keepsSettings(folder, stored));
    return { ...job, config: part.config, parts: [{ ...part, stored, notes: job.parts[0].notes }] };
  }
  return undefined;
}

/** The job as the first of these folders that holds it was running it. */
export function continueJob(job: Job, folders: string[], options: JobOptions): Job {
  for (const folder of folders) {
    const continued = (job.suite ? continueSuite : continueSingle)(job, folder, options);
    if (continued) return continued;
  }
  return job;
}
