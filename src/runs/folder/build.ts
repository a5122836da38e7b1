// Which code made a result.
import { readFileSync } from "node:fs";
import { VERSION } from "../../base/version.ts";

export interface Build {
  version: string;
  /** A digest of the code that computes results, which tells apart two checkouts of one version. */
  numerics: string;
}

export const THIS_BUILD: Build = {
  version: VERSION,
  numerics: readFileSync(new URL("../../../dist/numerics.digest", import.meta.url), "utf8"),
};

export const sameBuild = (a: Build, b: Build): boolean => a.version === b.version && a.numerics === b.numerics;
