/** The config in a run.json, with the keys that its release did not have set to what that release did. */
export function upgradeStored(command: unknown, config: Record<string, unknown>): Record<string, unknown> {
  return command === "pt" || command === "se" ? { ...config, searchVersion: config.searchVersion ?? 1 } : config;
}
