// No flag is accepted and then ignored.

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { keyAssignedBy } from "../../io/config/index.ts";
import { namesDefinedBy } from "../../plugins/registry.ts";
import type { Commands, UnusedKeys } from "../command.ts";
import { type Run, workingRuns } from "../run.ts";
import { namesIn } from "./dependencies.ts";
import type { ConfigDraft, Overrides } from "./draft.ts";
import { takes } from "./schemas.ts";

/** Whether some command that has work of its own takes this key. */
export const isWorkingKey = (key: string, commands: Commands): boolean =>
  Object.values(commands).some((command) => !command.children && takes(command, key));

/** Marks each flag that set an unused key as ignored. If the user's config sets one to other than its default, that gets a note. */
export function reportUnusedKeys(unused: UnusedKeys, draft: ConfigDraft, schema: z.ZodObject, note: Note): void {
  const { file, settings, origins } = draft;
  const isUsersConfig = file !== undefined && !draft.isBundled && !file.isStoredRun;
  for (const [path, reason] of Object.entries(unused)) {
    const [key] = path.split(".");
    const origin = origins.get(path) ?? origins.get(key);
    if (origin) draft.ignored.set(origin, `${path} would have no effect, since ${reason}`);
    else if (isUsersConfig && key in settings && settings[key] !== z.safeParse(schema.shape[key], undefined).data)
      note(`${path} has no effect, since ${reason}`);
  }
}

/** Refuses a flag that has no effect on the run, or on any of its children. */
export function requireFlagsUsed(run: Run, { set = [], keys = [] }: Overrides, commands: Commands): void {
  const flags = [
    ...set.map((assignment) => ({ key: keyAssignedBy(assignment), origin: `--set ${assignment}` })),
    ...keys.filter(({ key }) => isWorkingKey(key, commands)),
  ];
  for (const { key, origin } of flags) {
    const reached = workingRuns(run).filter(({ definition }) => takes(definition, key));
    const reasons = reached.map(({ ignored }) => ignored.get(origin));
    if (reasons.every(Boolean))
      throw new InputError(
        `${origin}: ${reasons[0] ?? "it would have no effect, since no part that was chosen takes it"}`,
      );
  }
}

/**
 * Refuses a plug-in where nothing could name it, so that the defaults would run in its place.
 * A user who did choose the solvers or the matrix may have left it out on purpose, and is warned.
 */
export function requirePluginsUsed(run: Run, overrides: Overrides, hasOwnConfig: boolean, tell?: Note): void {
  const { set = [], keys = [], solvers: wanted } = overrides;
  const assigned = [...set.map(keyAssignedBy), ...keys.map(({ key }) => key)];
  const hasChosen =
    hasOwnConfig ||
    wanted ||
    ["solvers", "solver", "matrix", "signal", "channel"].some((key) => assigned.includes(key));
  const used = workingRuns(run).flatMap(({ config }) => namesIn(config));
  for (const plugin of run.registry.plugins) {
    const names = namesDefinedBy(plugin);
    if (names.some((name) => used.includes(name))) continue;
    const cause = `--plugin ${plugin.file} has no effect, since the run names none of ${names.join(", ")}`;
    if (!hasChosen) throw new InputError(`${cause}; give --solvers, or set matrix, signal or channel`);
    tell?.(`warning: ${cause}`);
  }
}
