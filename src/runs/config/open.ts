// Opens the config that the user named, as it stands today and with its paths made whole.

import { dirname, isAbsolute, resolve } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { inFile, STANDARD_INPUT } from "../../io/bytes.ts";
import { type ConfigFile, loadConfig, type Settings } from "../../io/config/index.ts";
import { type Command, isPath } from "../command.ts";
import { configIn } from "../folder/manifest.ts";
import { isEarlierConfig, migrateConfig } from "../migrate.ts";
import { dataFiles } from "./dependencies.ts";
import { copyOf } from "./draft.ts";

/** Returns the settings that a config stands for today. A run.json stands for the config that it records. */
function currentSettings(command: string, { path = "the config", settings }: ConfigFile, note?: Note): Settings {
  if ("formatVersion" in settings) return inFile(path, () => configIn(settings));
  if (!isEarlierConfig(settings)) return settings;
  note?.(
    `${path} has searchVersion, which is no longer a key, so it keeps the defaults of the release that it was written for`,
  );
  return migrateConfig(command, settings);
}

/** Returns the settings with each relative path taken from `folder`. */
export function withWholePaths(command: Command, settings: Settings, folder: string): Settings {
  const whole = (path: string): string => (path === STANDARD_INPUT || isAbsolute(path) ? path : resolve(folder, path));
  const anchored = (key: string, value: unknown): unknown => {
    if (Array.isArray(value) && command.fileKeys?.includes(key)) return value.map((one) => anchored(key, one));
    return isPath(command, key, value) ? whole(value) : value;
  };
  for (const entry of dataFiles(settings)) entry.path = whole(entry.path);
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, anchored(key, value)]));
}

/** `config` is the name of a file, or one that has been read. */
export async function openConfig(
  name: string,
  command: Command,
  config: string | ConfigFile,
  note: Note,
): Promise<ConfigFile> {
  const file = typeof config === "string" ? await loadConfig(config, note) : config;
  const settings = currentSettings(name, file, note);
  if (settings.command !== undefined && settings.command !== name)
    throw new InputError(
      `${file.locate(["command"])}: this config is for "amp-fd ${settings.command}", not for ${name}`,
    );
  return {
    ...file,
    isStoredRun: file.isStoredRun ?? "formatVersion" in file.settings,
    settings: withWholePaths(command, copyOf(settings), dirname(file.path ?? ".")),
  };
}
