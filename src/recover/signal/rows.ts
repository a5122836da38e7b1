// Some of the measurements, each perhaps with a weight.
import { drawSubset, indices, normals, randomStream } from "../../base/random.ts";
import { clamp, maxAbs } from "../../base/vector.ts";
import { apply } from "../../operators/operator.ts";
import type { MatrixSource } from "../../operators/source.ts";
import type { Attempt, Data } from "./answer.ts";

export function everyRow(H: MatrixSource, y: Float64Array): Data {
  return { H, y, raw: y, rows: indices(y.length), weights: new Float64Array(y.length).fill(1) };
}

/** The rows `kept`, each times its factor. */
export function reweighted({ H, y, raw, rows, weights }: Data, kept: Int32Array, factors?: Float64Array): Data {
  const factor = (k: number): number => factors?.[k] ?? 1;
  const { row } = H;
  return {
    y: Float64Array.from(kept, (j, k) => factor(k) * y[j]),
    raw: Float64Array.from(kept, (j) => raw[j]),
    rows: kept.map((j) => rows[j]),
    weights: Float64Array.from(kept, (j, k) => factor(k) * weights[j]),
    H: {
      rows: kept.length,
      cols: H.cols,
      orthogonalRows: H.orthogonalRows && !factors,
      kernel: H.kernel,
      forward(x, out) {
        const all = apply(H, x);
        for (let k = 0; k < kept.length; k++) out[k] = factor(k) * all[kept[k]];
      },
      adjoint(r, out) {
        const all = new Float64Array(H.rows);
        for (let k = 0; k < kept.length; k++) all[kept[k]] = factor(k) * r[k];
        H.adjoint(all, out);
      },
      row:
        row &&
        ((k, out) => {
          row(kept[k], out);
          for (let i = 0; factors && i < out.length; i++) out[i] *= factors[k];
        }),
    },
  };
}

export function selectRows(data: Data, keeps: (k: number) => boolean): Data {
  const kept = indices(data.y.length).filter((k) => keeps(k));
  return kept.length === data.y.length ? data : reweighted(data, kept);
}

/** There is a weight for each of the user's rows. */
export function weighted(data: Data, weights?: Float64Array): Data {
  if (!weights) return data;
  return reweighted(
    data,
    indices(data.y.length),
    Float64Array.from(data.rows, (j) => weights[j]),
  );
}

/** The unweighted y that a fit to the rows `used` gives at `all` rows. Between used rows, what it adds to H x is interpolated. */
export function predictAll(all: Data, used: Data, { estimate, fitted }: Attempt): Float64Array {
  if (used.y.length === all.y.length) return fitted.map((value, k) => value / used.weights[k]);
  const image = apply(all.H, estimate).map((value, j) => value / all.weights[j]);
  const ownImage = apply(used.H, estimate);
  const added = fitted.map((value, k) => (value - ownImage[k]) / used.weights[k]);
  let next = 0;
  return image.map((value, j) => {
    while (next < added.length - 1 && used.rows[next] < all.rows[j]) next++;
    const last = Math.max(next - 1, 0);
    const past = clamp((all.rows[j] - used.rows[last]) / (used.rows[next] - used.rows[last] || 1), 0, 1);
    return value + (1 - past) * added[last] + past * added[next];
  });
}

/** Rows that are equal up to their sign have images of equal size, under one random x. */
export function imageOf(H: MatrixSource): Float64Array {
  return apply(H, normals(H.cols, randomStream(0, { stream: "rows" })));
}

/** Returns, for each of some rows, the first that it repeats, or itself. */
function originals(image: Float64Array, rows: Int32Array): Int32Array {
  const firsts = new Map<number, number>();
  return rows.map((j) => {
    const size = 2 ** Math.floor(Math.log2(Math.abs(image[j])) - 36);
    const key = Math.round(Math.abs(image[j]) / size) * size || 0;
    if (!firsts.has(key)) firsts.set(key, j);
    return firsts.get(key) ?? j;
  });
}

/** Repeats that differ measure the noise. If none do, they are copies, and would only make any fit look sure. */
export function withoutCopies({ H, y }: Data, image: Float64Array, rows: Int32Array): Int32Array {
  if (H.kernel) return rows;
  const firsts = originals(image, rows);
  const rounding = 1e-12 * maxAbs(Float64Array.from(rows, (j) => y[j]));
  const signed = (j: number): number => (image[j] < 0 ? -y[j] : y[j]);
  const copies = rows.every((j, k) => Math.abs(signed(j) - signed(firsts[k])) <= rounding);
  return copies ? rows.filter((j, k) => j === firsts[k]) : rows;
}

/** A fixed sixth of the measurements to test on, and the rest to fit. A row and its repeats go together. */
export function holdOut(data: Data): { training: Data; test: Data } {
  const all = indices(data.H.rows);
  const firsts = data.H.kernel ? all : originals(imageOf(data.H), all);
  const distinct = all.filter((j) => firsts[j] === j);
  const held = new Set(drawSubset(distinct, Math.ceil(distinct.length / 6), randomStream(0, { stream: "held out" })));
  const [test, training] = [true, false].map((wanted) => selectRows(data, (j) => held.has(firsts[j]) === wanted));
  return { test, training };
}
