// Some of the measurements, each perhaps with a weight.
import { drawSubset, indices, normals, randomStream } from "../numerics/random.ts";
import { maxAbs } from "../numerics/vector.ts";
import { apply } from "../operators/operator.ts";
import type { Data } from "./answer.ts";
import type { Source } from "./matrix-input.ts";

export function selectRows({ H, y }: Data, kept: Int32Array, weights?: Float64Array): Data {
  const weight = (k: number): number => weights?.[kept[k]] ?? 1;
  const { row, local } = H;
  return {
    y: Float64Array.from(kept, (j, k) => weight(k) * y[j]),
    H: {
      rows: kept.length,
      cols: H.cols,
      orthogonalRows: H.orthogonalRows && !weights,
      forward(x, out) {
        const all = apply(H, x);
        for (let k = 0; k < kept.length; k++) out[k] = weight(k) * all[kept[k]];
      },
      adjoint(r, out) {
        const all = new Float64Array(H.rows);
        for (let k = 0; k < kept.length; k++) all[kept[k]] = weight(k) * r[k];
        H.adjoint(all, out);
      },
      row:
        row &&
        ((k, out) => {
          row(kept[k], out);
          for (let i = 0; weights && i < out.length; i++) out[i] *= weight(k);
        }),
      local: local && {
        span: local.span,
        forEachEntry: (k, visit) => local.forEachEntry(kept[k], (i, value) => visit(i, weight(k) * value)),
      },
    },
  };
}

/** Rows that are equal up to their sign have images of equal size, under one random x. */
export function imageOf(H: Source): Float64Array {
  return apply(H, normals(H.cols, randomStream(0, { stream: "rows" })));
}

/** For each of some rows, the first that it repeats, or itself. */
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
  if (H.local) return rows;
  const firsts = originals(image, rows);
  const rounding = 1e-12 * maxAbs(Float64Array.from(rows, (j) => y[j]));
  const signed = (j: number): number => (image[j] < 0 ? -y[j] : y[j]);
  const copies = rows.every((j, k) => Math.abs(signed(j) - signed(firsts[k])) <= rounding);
  return copies ? rows.filter((j, k) => j === firsts[k]) : rows;
}

/** A fixed sixth of the measurements to test on, and the rest to fit. A row and its repeats go together. */
export function holdOut(data: Data): { training: Data; test: Data } {
  const all = indices(data.H.rows);
  const firsts = data.H.local ? all : originals(imageOf(data.H), all);
  const distinct = all.filter((j) => firsts[j] === j);
  const held = new Set(drawSubset(distinct, Math.ceil(distinct.length / 6), randomStream(0, { stream: "held out" })));
  const [test, training] = [true, false].map((wanted) =>
    selectRows(
      data,
      all.filter((j) => held.has(firsts[j]) === wanted),
    ),
  );
  return { test, training };
}
