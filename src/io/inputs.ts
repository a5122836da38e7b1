import { awaitStandardInput, STANDARD_INPUT } from "./bytes.ts";

export async function withInputsLoaded<T>(paths: readonly string[], use: () => T, _limit?: number): Promise<T> {
  if (paths.includes(STANDARD_INPUT)) await awaitStandardInput();
  return use();
}
