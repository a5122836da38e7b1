// Which files a run may replace: its own, and with --overwrite any other but its inputs.

import { fstatSync, lstatSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { STANDARD_INPUT } from "../../io/bytes.ts";

/** A file that a run reads. */
export interface Input {
  path: string;
  role: "input" | "config";
}

/** Returns a key that is equal for every name and link of one file. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = path === STANDARD_INPUT ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

export const isSameFile = (a: string, b: string): boolean =>
  identityOf(a) !== undefined && identityOf(a) === identityOf(b);

/** Throws if writing or removing one of these files would lose an input. */
export function refuseToReplaceInputs(folder: string, names: readonly string[], inputs: readonly Input[]): void {
  const byIdentity = new Map(inputs.map((input) => [identityOf(input.path), input]));
  byIdentity.delete(undefined);
  for (const name of names) {
    const input = byIdentity.get(identityOf(join(folder, name)));
    if (input)
      throw new InputError(
        `${join(folder, name)} is this run's ${input.role}, and would be replaced; give another --out`,
      );
  }
}

/** Throws if one of these files is there, and is not ours. */
export function refuseToOverwrite(
  folder: string,
  names: readonly string[],
  own: readonly string[],
  advice: string,
): void {
  const foreign = names.find((name) => !own.includes(name) && lstatSync(join(folder, name), { throwIfNoEntry: false }));
  if (foreign) throw new InputError(`${folder} already holds ${foreign}, which amp-fd did not make; ${advice}`);
}
