// Some of the measurements, each perhaps with a weight.
import { drawSubset, indices, randomStream } from "../numerics/random.ts";
import { apply } from "../operators/operator.ts";
import type { Data } from "./answer.ts";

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

/** A fixed sixth of the measurements to test on, and the rest to fit. */
export function holdOut(data: Data): { training: Data; test: Data } {
  const { rows } = data.H;
  const order = drawSubset(indices(rows), rows, randomStream(0, { stream: "held out" }));
  const count = Math.ceil(rows / 6);
  return {
    test: selectRows(data, order.slice(0, count).sort()),
    training: selectRows(data, order.slice(count).sort()),
  };
}
