// What a solver pays for being a plug-in. Both plug-ins are TV-CP, at a fixed step and weight.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Workspace } from "../../dist/kernels/workspace.js";
import { loadPlugins } from "../../dist/plugins/load.js";
import { registryWith } from "../../dist/plugins/registry.js";
import { registeredSolver } from "../../dist/plugins/solver.js";
import { drawInstance } from "../../dist/simulation/instance.js";
import { iterate } from "../../dist/solvers/iterate.js";
import { solve } from "../../dist/solvers/registry.js";
import { inTurn, ratios, row, secondsOf, time } from "./measure.js";

const [L, lambda] = [4, 0.01];
const h = 1 / L;

const instanceAt = (n) => ({
  seed: 1,
  n,
  m: Math.round(n / 2),
  kOverM: 0.3,
  signal: { type: "gaussian", sigma0: 1, jumps: "exact" },
  matrix: { type: "gaussian" },
  noiseVariance: 0,
  trial: 1,
});

/** `dualStep` updates p from xbar, and returns H'p. */
function chambollePock(x, dualStep) {
  const [xbar, u] = [new Float64Array(x.length), new Float64Array(x.length + 1)];
  return {
    estimate: x,
    step() {
      const back = dualStep(xbar);
      for (let i = 1; i < x.length; i++) {
        u[i] = Math.max(-lambda, Math.min(lambda, u[i] + h * (xbar[i] - xbar[i - 1])));
      }
      for (let i = 0; i < x.length; i++) {
        const change = -h * (back[i] + u[i] - u[i + 1]);
        x[i] += change;
        xbar[i] = x[i] + change;
      }
    },
  };
}

function byProducts({ H, y }, x = new Float64Array(H.cols)) {
  const [p, fitted, back] = [H.rows, H.rows, H.cols].map((length) => new Float64Array(length));
  return chambollePock(x, (xbar) => {
    H.forward(xbar, fitted);
    for (let j = 0; j < p.length; j++) p[j] = (p[j] + h * (fitted[j] - y[j])) / (1 + h);
    H.adjoint(p, back);
    return back;
  });
}

function byResidual({ H, y }) {
  const residual = H.residual(y);
  return chambollePock(new Float64Array(H.cols), (xbar) => {
    residual.update(xbar, 1 / (1 + h), -h / (1 + h));
    return residual.back;
  });
}

/** The milliseconds that a solver which does nothing takes, by our clock, to be sent H and to report so many times. */
async function foreignOverhead() {
  const folder = mkdtempSync(join(tmpdir(), "amp-fd-bench-"));
  const files = {
    "idle.py": "def solve(H, y, report):\n    x = H[0]\n    while report(x): pass\n",
    "still.m": "function still(H, y, report)\nx = H(1, :);\nwhile report(x), end\nend\n",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const loaded = await loadPlugins(Object.keys(files).map((name) => join(folder, name)));
  for (const [n, maxIterations, atMost] of [
    [625, 300, 25],
    [3600, 200, 100],
  ]) {
    const problem = drawInstance(instanceAt(n), new Workspace());
    const timed = (name) => () =>
      1000 * secondsOf(() => solve(name, problem, { maxIterations, tolerance: 0 }, registryWith(loaded).solvers));
    const times = await inTurn(9, { Python: timed("idle"), Octave: timed("still") });
    const what = (language) => `${language}'s overhead on a trial of ${maxIterations} iterations, N = ${n}`;
    row(what("Python"), times.Python, { atMost, unit: " ms" });
    row(what("Octave"), times.Octave, { unit: " ms" });
  }
  rmSync(folder, { recursive: true });
}

export async function plugins() {
  await foreignOverhead();
  const origin = { file: "bench", digest: "0", subject: "bench" };
  const solvers = {
    products: registeredSolver({ start: (problem) => byProducts(problem) }, origin),
    residual: registeredSolver({ start: byResidual }, origin),
  };
  for (const n of [625, 3600]) {
    const problem = drawInstance(instanceAt(n), new Workspace());
    const limits = { maxIterations: n < 1000 ? 2000 : 100, tolerance: 0 };
    const timed = (spec) => () =>
      solve(spec, problem, limits, registryWith([{ solvers, matrices: {} }]).solvers).seconds;
    const times = await inTurn(9, {
      inside: () => iterate(problem, () => byProducts(problem, problem.H.workspace.doubles(n)), limits).seconds,
      products: timed("products"),
      residual: timed("residual"),
      ours: timed({ name: "tv-cp", L, lambda }),
    });
    const against = (what, top, bottom) =>
      row(`${what}, N = ${n}`, ratios(times[top], times[bottom]), { atMost: 1.3 }, time(times[top]));
    against("A plug-in on `forward` and `adjoint`, over the same code built in", "products", "inside");
    against("A plug-in on `residual`, over our own `tv-cp`", "residual", "ours");
    against("A plug-in on `forward` and `adjoint`, over our own `tv-cp`", "products", "ours");
  }
}
