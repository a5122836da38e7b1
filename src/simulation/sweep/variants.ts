// The settings that a sweep and a list of matrices stand for. Each is checked as a config of its own would be.

import type { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { combinations } from "../../base/lists.ts";
import { suggest, validate } from "../../base/validation.ts";
import { sum } from "../../base/vector.ts";
import { LIMITS, requireWithin } from "../../io/limits.ts";
import type { Row } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import type { UnusedKeys } from "../../runs/command.ts";
import type { MatrixEntry } from "../config/schema.ts";
import { labelled, matrixLabel } from "../setting.ts";
import { keysOf, type SweptKey } from "./keys.ts";
import { configOfRow, pathsOfMatrix, type Sweepable, sweepablePaths, withValue } from "./paths.ts";

export interface Variant<Config> {
  config: Config;
  /** The cells that its rows gain. */
  cells: Row;
}

/** What a sweep must know of its command. */
export interface SweepContext {
  registry: Registry;
  schema: z.ZodObject;
  unusedKeys(config: Sweepable): UnusedKeys;
  /** Whether one plan takes a list of matrices. Otherwise each matrix is a variant. */
  takesMatrices: boolean;
}

const isOfMatrix = ({ paths }: SweptKey): boolean => paths[0].startsWith("matrix.");

/** Says which other type of matrix or channel has this option, if one does. */
function ownerOf(path: string, registry: Registry): string {
  const [key, option] = path.split(".");
  const family = key === "matrix" ? registry.matrices : key === "channel" ? registry.channels : {};
  const owner = Object.keys(family).find((type) => Object.hasOwn(family[type].options.shape, option));
  return owner ? `it goes with ${key}: ${owner}; ` : "";
}

function checkPaths(config: Sweepable, { registry, unusedKeys }: SweepContext): void {
  const { sweep = {} } = config;
  const valid = sweepablePaths(config, registry);
  const unknown = Object.keys(sweep).find((path) => !valid.includes(path));
  if (unknown !== undefined)
    throw new InputError(
      `sweep.${unknown}: unknown key for a sweep; ${ownerOf(unknown, registry)}${suggest(unknown, valid)}`,
    );
  const keys = keysOf(sweep);
  const first = configOfRow(config, Object.fromEntries(keys.map(({ column, values }) => [column, values[0]])));
  const unused = unusedKeys({ ...first, sweep: undefined });
  for (const { paths, values, column } of keys) {
    const idle = paths.find((path) => Object.hasOwn(unused, path));
    if (idle) throw new InputError(`sweep.${idle}: it would have no effect, since ${unused[idle]}`);
    if (paths.some((path) => sweep[path].join() !== values.join()))
      throw new InputError(`sweep: ${paths.join(" and ")} share the column ${column}, so they need the same values`);
  }
}

function checkValues(config: Sweepable, keys: SweptKey[], { schema }: SweepContext): void {
  for (const { paths, values } of keys)
    for (const path of paths)
      for (const value of values) {
        try {
          validate(schema, { ...withValue(config, path, value), sweep: undefined }, () => "");
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          throw new InputError(`sweep.${path}: ${error.message.split("\n")[0].replace(/^\S*: /, "")}`);
        }
      }
}

/** Returns the matrices as their rows label them. One that is alone has its type, unless it is in a list. */
export function labelledMatrices({ matrix = { type: "gaussian" } }: Pick<Sweepable, "matrix">): MatrixEntry[] {
  return Array.isArray(matrix) ? labelled(matrix) : [matrix];
}

/** A key of the matrix is swept for those matrices that have it, and its column is blank for the others. */
export function variantsOf<Config extends Sweepable>(config: Config, context: SweepContext): Variant<Config>[] {
  const { registry, takesMatrices } = context;
  const keys = keysOf(config.sweep);
  if (keys.length > 0) checkPaths(config, context);
  const isByMatrix = takesMatrices ? keys.some(isOfMatrix) : Array.isArray(config.matrix);
  const parts = (isByMatrix ? labelledMatrices(config) : [undefined]).map((matrix) => ({
    base: matrix ? { ...config, matrix: takesMatrices ? [matrix] : matrix } : config,
    named: (matrix ? { matrix: matrixLabel(matrix) } : {}) as Row,
    own: keys.filter((key) => !(matrix && isOfMatrix(key)) || pathsOfMatrix(matrix, registry).includes(key.paths[0])),
  }));
  const counts = parts.map(({ own }) => own.reduce((count, { values }) => count * values.length, 1));
  requireWithin(sum(counts), LIMITS.candidates, "sweep: the number of its settings");
  return parts.flatMap(({ base, named, own }) => {
    checkValues(base, own, context);
    const choices = keys.map((key) => [key.column, own.includes(key) ? key.values : [""]]);
    return combinations<number | "">(Object.fromEntries(choices)).map((cells) => ({
      config: configOfRow(base, cells),
      cells: { ...named, ...cells },
    }));
  });
}
