import { z } from "zod";
import { InputError } from "../errors.ts";
import { Workspace } from "../kernels/workspace.ts";
import type { Random } from "../numerics/random.ts";
import { lookUp, parseOptions } from "../validation.ts";
import { bch } from "./bch.ts";
import { dct } from "./dct.ts";
import type { MatrixDefinition, Shape } from "./definition.ts";
import { bernoulli, gaussian } from "./iid.ts";
import type { Operator } from "./operator.ts";
import { ramped, rampOption } from "./ramp.ts";
import { sparse } from "./sparse.ts";
import { toeplitz } from "./toeplitz.ts";
import { blur, fourier, subsample } from "./unmixed.ts";
import { wht } from "./wht.ts";

const builtIn = {
  gaussian,
  bernoulli,
  dct,
  wht,
  toeplitz,
  sparse,
  bch,
  blur,
  subsample,
  fourier,
};
export type BuiltInMatrices = typeof builtIn;
export const matrices: Readonly<Record<string, MatrixDefinition>> = builtIn;

/** A family's name and its options. */
export interface MatrixSpec {
  type: string;
  [option: string]: unknown;
}

export interface MatrixPlan extends Shape {
  orthogonalRows: boolean;
  bytes: number;
  warning(): string | undefined;
  create(random: Random, workspace: Workspace): Operator;
}

/** Checks a matrix's options and size, without building it. */
export function planMatrix(spec: string | MatrixSpec, wanted: Shape, known = matrices): MatrixPlan {
  const { type, ramp: fading, ...given }: MatrixSpec = typeof spec === "string" ? { type: spec } : spec;
  const { ramp } = parseOptions(z.object({ ramp: rampOption }), { ramp: fading }, type);
  const definition = lookUp(known, type, "matrix");
  const options = parseOptions(definition.options, given, type);
  const { rows, cols } = wanted;
  if (!Number.isInteger(rows) || !Number.isInteger(cols) || rows < 1 || rows > cols) {
    throw new InputError(`a generated matrix needs whole numbers with 1 <= M <= N, not ${rows} x ${cols}`);
  }
  const shape = { rows: definition.rowsFor?.(wanted, options) ?? rows, cols };
  const { orthogonalRows = false } = definition;
  return {
    ...shape,
    orthogonalRows: orthogonalRows && !ramp,
    bytes: definition.bytes(shape, options),
    warning: () => definition.warning?.(shape, options),
    create(random, workspace) {
      const H = Object.assign(definition.create(shape, options, random, workspace), { orthogonalRows });
      return ramp ? ramped(H, ramp) : H;
    },
  };
}

/** Draws an M x N measurement matrix. */
export function createMatrix(
  spec: string | MatrixSpec,
  rows: number,
  cols: number,
  random: Random,
  workspace: Workspace = new Workspace(),
): Operator {
  return planMatrix(spec, { rows, cols }).create(random, workspace);
}
