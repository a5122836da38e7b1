import { basename } from "node:path";
import { InputError, type Note } from "../base/errors.ts";
import type { ImageShape } from "../base/shape.ts";
import { LIMITS, requireWithin } from "../io/limits.ts";
import { bytesPerProduct, mostProducts } from "../operators/lazy.ts";
import { columnsFor, planMatrix, type SignalSize } from "../operators/registry.ts";
import type { Registry } from "../plugins/registry.ts";
import { requireSuited, type SolverSpec, whyNotLazy } from "../solvers/registry.ts";
import type { SolverDefinition } from "../solvers/solver.ts";
import { labelOf, type MatrixEntry, type SolverEntry } from "./config/schema.ts";
import { expandCandidates } from "./tuning.ts";

/** A solver on one family and size of matrix. */
export interface Setting {
  solver: string;
  definition: SolverDefinition;
  /** Every combination of the options that were given as lists. */
  candidates: SolverSpec[];
  matrix: MatrixEntry;
  isDense: boolean;
  isLazy: boolean;
  n: number;
  image?: ImageShape;
  m: number;
  /** What M comes to, such as "9 lines". */
  rowsAre?: string;
  mOverN: number;
  /** Its memory, but for what the products of a lazy matrix take. */
  bytes: number;
}

/** A solver that cannot take a problem of this size, where others could. */
export class UnsuitedSolver extends InputError {
  constructor(
    readonly label: string,
    message: string,
  ) {
    super(message);
  }
}

/** Checks that the matrix exists at this size, and that it and the solver fit in a worker. */
export function planSetting(
  entry: SolverEntry,
  matrix: MatrixEntry,
  extent: SignalSize,
  mOverN: number,
  note: Note,
  registry: Registry,
): Setting {
  const { label: _label, ...spec } = matrix;
  const { cols: n, image } = columnsFor(extent);
  const plan = planMatrix(spec, { rows: Math.max(1, Math.round(mOverN * n)), cols: n, image }, registry.matrices);
  requireSuited(entry.name, image?.length ?? 1, plan, registry.solvers);
  const definition = registry.solvers[entry.name];
  const requireRoom = (needed: number): void =>
    requireWithin(
      needed,
      LIMITS.workerBytes,
      `${image ? "shape" : "n"}: the bytes needed for ${plan.rows} x ${n} with matrix: ${matrix.type} (dct and wht need the least)`,
    );
  let bytes = plan.bytes + 150 * n;
  requireRoom(bytes);
  const obstacle = plan.isLazy && whyNotLazy(entry.name, definition);
  if (obstacle) throw new UnsuitedSolver(labelOf(entry), `${obstacle} (at ${plan.rows} x ${n})`);
  if (plan.isLazy && !matrix.lazy)
    note(
      `at N = ${n} a Gaussian matrix may be too large to store, and is then lazy: drawn exactly, but only as it is multiplied`,
    );
  try {
    bytes += definition.bytes?.(plan) ?? 0;
    requireRoom(bytes);
  } catch (error) {
    throw error instanceof InputError ? new UnsuitedSolver(labelOf(entry), error.message) : error;
  }
  const warning = plan.warning();
  if (warning) note(warning);
  return {
    solver: labelOf(entry),
    definition,
    candidates: expandCandidates(entry),
    matrix,
    isDense: registry.matrices[matrix.type].isDense === true,
    isLazy: plan.isLazy,
    n,
    image,
    m: plan.rows,
    rowsAre: plan.describeRows(),
    mOverN,
    bytes,
  };
}

export const matrixLabel = ({ type, label }: MatrixEntry): string => label ?? type;

/** The products each way that a trial may take besides those of its iterations: for y, to start, and in line searches. */
const SPARE_PRODUCTS = 12;

/** Returns the most memory that one trial of so many iterations needs. Throws if those of a lazy matrix do not fit. */
export function peakBytes(settings: Setting[], iterations: number, key = "maxIterations"): number {
  const lazy = settings
    .filter(({ isLazy }) => isLazy)
    .map(({ definition, candidates, image, m, n, bytes }) => {
      const { products = 1 } = definition.cost(image !== undefined, candidates[0]);
      const shape = { rows: m, cols: n };
      const fitting = Math.floor((mostProducts(shape) - SPARE_PRODUCTS) / products);
      return {
        m,
        n,
        fitting,
        bytes: bytes + bytesPerProduct(shape) * Math.min(products * iterations + SPARE_PRODUCTS, n),
      };
    });
  const [tightest] = lazy.toSorted((a, b) => a.fitting - b.fitting);
  if (tightest && iterations > tightest.fitting) {
    const { m, n, fitting } = tightest;
    const remedy = fitting > 0 ? `set ${key} to ${fitting} or less, or use` : "use";
    throw new InputError(
      `${key}: a lazy ${m} x ${n} matrix grows with each iteration, and ${iterations} do not fit in memory; ${remedy} dct or wht`,
    );
  }
  return [...settings, ...lazy].reduce((most, { bytes }) => Math.max(most, bytes), 0);
}

/** Matrices of one family are told apart by the options in which they differ. */
export function labelled(matrices: MatrixEntry[]): MatrixEntry[] {
  const named = matrices.map((matrix) => {
    const kin = matrices.filter(({ type }) => type === matrix.type);
    const differing = Object.entries(matrix).filter(([key, value]) =>
      key === "ramp" ? value : !["label", "path"].includes(key) && kin.some((other) => other[key] !== value),
    );
    const family = matrix.type === "file" ? basename(String(matrix.path)) : matrix.type;
    return { ...matrix, label: matrix.label ?? [family, ...differing.map((pair) => pair.join("="))].join(" ") };
  });
  if (new Set(named.map(matrixLabel)).size < named.length)
    throw new InputError("matrix: two entries are the same, or have the same label");
  return named;
}
