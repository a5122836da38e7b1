import { MANIFEST, type Manifest } from "../runner/manifest.ts";

/** The arguments that repeat a run, from inside its folder. */
export function repeatArguments({ command, config }: Manifest): string[] {
  if (command !== "reproduce") return [command, "--config", MANIFEST];
  const flags = Object.entries(config).flatMap(([key, value]) => {
    const flag = flagOf(key);
    return [value].flat().flatMap((one) => (one === undefined ? [] : one === true ? [flag] : [`${flag}=${one}`]));
  });
  return [command, ...flags];
}

export const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
