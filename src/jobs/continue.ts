// A release may change the settings that a command stands for. A run that an earlier one began goes on with its own.

import type { Note } from "../errors.ts";
import { difference } from "../runner/difference.ts";
import type { Manifest } from "../runner/manifest.ts";
import { tryManifest } from "../runner/manifest.ts";
import { VERSION } from "../version.ts";
import type { Job } from "./job.ts";
import { partFolder } from "./placement.ts";
import { pathKeys, resolveStored } from "./resolve-part.ts";

/** The run that a folder holds, if an earlier release began it. */
function begunEarlier(folder: string): Manifest | undefined {
  const stored = tryManifest(folder);
  return stored && stored.begunBy !== VERSION ? stored : undefined;
}

function continueSuite(job: Job, folder: string, tell?: Note): Job | undefined {
  const root = begunEarlier(folder);
  if (!root || difference(job, root, true)) return undefined;
  const parts = job.parts.map((part) => {
    const home = partFolder(job, part, folder);
    const stored = begunEarlier(home);
    if (!stored) return part;
    // The job's own keys still hold: it may have more trials, or its data may have moved.
    const changes = ["trials", ...pathKeys(part.command)].filter(
      (key) => job.config[key] !== undefined && key in part.config,
    );
    const continued = resolveStored(
      home,
      stored,
      tell,
      Object.fromEntries(changes.map((key) => [key, part.config[key]])),
    );
    if (!difference(part, continued, false)) return part;
    tell?.(`${part.name} keeps the settings of amp-fd ${stored.begunBy}, which began it; --overwrite takes today's`);
    return continued;
  });
  return { ...job, parts, stored: root };
}

/** The job as the first of these folders that holds it was running it. */
export function continueJob(job: Job, folders: string[], tell?: Note): Job {
  for (const folder of folders) {
    const continued = job.suite && continueSuite(job, folder, tell);
    if (continued) return continued;
  }
  return job;
}
