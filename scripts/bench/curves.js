// The rows about phase transitions: their cost, their truth, and what their shortcuts change.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { mean, sum } from "../../dist/base/vector.js";
import { run } from "../../dist/index.js";
import { readSavedTable } from "../../dist/io/tables.js";
import { CURVE } from "../../dist/simulation/curve.js";
import { stopRuleFor, watchOutcome } from "../../dist/simulation/early-stop.js";
import { searchByCount } from "../../dist/simulation/search/by-count.js";
import { TRIALS } from "../../dist/simulation/tables.js";
import { runTrial } from "../../dist/simulation/trial.js";
import { quantile, row } from "./measure.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const bundled = (name) => JSON.parse(readFileSync(here(`../../configs/${name}.json`), "utf8"));
const entriesOf = ({ solvers }) => solvers.map((entry) => (typeof entry === "string" ? { name: entry } : entry));
const halfWidth = ({ ci_low, ci_high }) => (ci_high - ci_low) / 2;
const fitted = (curve) => curve.filter(({ fit }) => fit === "ok");

function timedCurve(...words) {
  const out = mkdtempSync(join(tmpdir(), "bench-"));
  const started = performance.now();
  execFileSync(process.execPath, [here("../../bin/amp-fd.js"), "pt", ...words, "--out", out, "--quiet"]);
  const seconds = (performance.now() - started) / 1000;
  const [curve, trials] = [CURVE, TRIALS].map((table) => readSavedTable(out, table));
  rmSync(out, { recursive: true });
  return { seconds, curve, trials };
}

export function curves() {
  for (const name of ["gaussian", "bernoulli"]) {
    const { seconds, curve, trials } = timedCurve("--config", `${name}.json`);
    const widths = fitted(curve).map(halfWidth);
    const detail = `${trials.length} trials; intervals ±${quantile(widths, 0.5).toFixed(3)} in the median, ±${Math.max(...widths).toFixed(3)} at most`;
    row(`\`${name}.json\` on all cores, figures included`, [seconds], { atMost: 120, unit: " s" }, detail);
  }
}

/** From 500 plain trials each, with K binomial and no shortcut, so each is itself within about 0.01. */
const REFERENCE = {
  "ssamp-em": [0.246, 0.477],
  "grampa-bg": [0.307, 0.509],
  "tvamp-condat": [0.199, 0.311],
  chainamp: [0.368, 0.517],
};

export async function thresholds() {
  const entries = entriesOf(bundled("gaussian"));
  const solvers = Object.keys(REFERENCE).map((wanted) => entries.find(({ name, label }) => (label ?? name) === wanted));
  const points = [];
  for (let seed = 101; seed <= 110; seed++) {
    const config = { ...bundled("gaussian"), command: "pt", seed, mOverN: [0.1, 0.3], solvers };
    points.push(
      ...(await run(config)).tables.curve.map((point, k) => ({ ...point, truth: Object.values(REFERENCE).flat()[k] })),
    );
  }
  const biases = Array.from({ length: 8 }, (_, k) =>
    mean(points.filter((_, i) => i % 8 === k).map(({ k_over_m, truth }) => k_over_m - truth)),
  );
  const covered = points.filter(({ ci_low, ci_high, truth }) => ci_low <= truth && truth <= ci_high).length;
  row(
    "The largest bias against eight reference thresholds, over ten seeds",
    [Math.max(...biases.map(Math.abs))],
    { atMost: 0.01, unit: "" },
    biases.map((bias) => bias.toFixed(3)).join(", "),
  );
  row(
    "Intervals that cover those thresholds",
    [(100 * covered) / points.length],
    { atLeast: 90, unit: " %" },
    `${covered} of ${points.length}`,
  );
}

/** Where energy matters most: searches against a grid of plain trials. */
export async function energies() {
  const solvers = bundled("gaussian").solvers.filter(({ label }) => label === "tvamp-paper");
  const config = { ...bundled("gaussian"), command: "pt", mOverN: [0.8], solvers };
  const pointOf = async (more) => (await run({ ...config, ...more })).tables.curve[0];
  const rough = (await pointOf({})).k_over_m;
  const kOverM = [-0.03, -0.01, 0.01, 0.03].map((offset) => Number((rough + offset).toFixed(2)));
  const truth = (await pointOf({ search: "grid", precision: undefined, kOverM, trials: 750 })).k_over_m;
  const points = [];
  for (let seed = 101; seed <= 140; seed++) points.push(await pointOf({ seed }));
  const covered = points.filter(({ ci_low, ci_high }) => ci_low <= truth && truth <= ci_high).length;
  row(
    "Intervals that cover a grid's threshold, `tvamp-paper` at M/N = 0.8",
    [(100 * covered) / points.length],
    { atLeast: 90, unit: " %" },
    `${Math.round(mean(points.map(({ trials }) => trials)))} trials each; bias ${(mean(points.map(({ k_over_m }) => k_over_m)) - truth).toFixed(4)}`,
  );
}

/** Trials near the threshold run to the end, and each shortcut is then replayed on their errors. */
export async function shortcuts() {
  const protocol = { maxIterations: 2000, tolerance: 1e-14, successNmse: 1e-4, trace: true };
  for (const { label, ...solver } of entriesOf(bundled("gaussian")).filter(({ name }) => name !== "tv-cp")) {
    const outcomes = [];
    for (const type of ["gaussian", "bernoulli"]) {
      for (const m of [31, 63, 188, 313, 438, 563]) {
        const attempt = async (kOverM, trial) => {
          const signal = { type, sigma0: 1, jumps: "exact" };
          const instance = {
            seed: 3,
            n: 625,
            m,
            kOverM,
            signal,
            matrix: { type: "gaussian" },
            noiseVariance: 1e-10,
            trial,
          };
          const { success, iterations, trace } = runTrial({ instance, solver, protocol });
          const settled = watchOutcome(stopRuleFor(instance, solver, protocol), protocol.maxIterations);
          const stop = trace.findIndex((error) => settled(error + 40));
          return {
            kOverM,
            success,
            changed: stop >= 0 && trace[stop] <= -40 !== success,
            full: iterations,
            spent: stop + 1 || iterations,
          };
        };
        outcomes.push(
          ...(await searchByCount({ n: 625, m, jumps: "binomial", range: [0.01, 1] }, { trials: 84 }, attempt)),
        );
      }
    }
    const total = (key) => sum(outcomes.map((outcome) => Number(outcome[key])));
    const detail = `${total("changed")} of ${outcomes.length}; ${(total("full") / total("spent")).toFixed(1)} times fewer iterations`;
    row(
      `Outcomes that ending early changes: \`${label ?? solver.name}\``,
      [(100 * total("changed")) / outcomes.length],
      { atMost: 1, unit: " %" },
      detail,
    );
  }
}
