import { readFileSync } from "node:fs";
import { energy } from "../../src/base/vector.ts";
import { directProx, dynamicProx } from "../../src/denoisers/condat.ts";
import { FlsaProx } from "../../src/denoisers/flsa.ts";
import { createMatrix, nmse, randomStream, solve, Workspace } from "../../src/index.ts";
import { spectralNorm } from "../../src/operators/norm.ts";
import { dense, explicit, largestGap } from "../support/problems.ts";

const golden = (name) => JSON.parse(readFileSync(new URL(`../golden/${name}.json`, import.meta.url), "utf8"));

const grampa = ({ q, jumpVar, beta, dampVp }) => ({ name: "grampa-bg", q, sigma0: Math.sqrt(jumpVar), beta, dampVp });
const SPECS = {
  ssamp_oracle: (settings) => ({ name: "ssamp-oracle", ...settings }),
  ssamp_em: () => "ssamp-em",
  grampa_bg: grampa,
  grampa_bg_damped: grampa,
  grampa_bg_damped_vp: grampa,
  grampa_snipe: ({ omega, beta, dampVp }) => ({ name: "grampa-snipe", omega, beta, dampVp }),
  efla: ({ ratio }) => ({ name: "efla", ratio }),
  tvamp_oracle_condat: () => ({ name: "tvamp-condat", tuneOnTrueSignal: true }),
  tvamp_oracle_flsa: () => ({ name: "tvamp-flsa", tuneOnTrueSignal: true }),
  tvamp_textbook: (settings) => ({ name: "tvamp-condat", ...settings }),
  tvcp: (settings) => ({ name: "tv-cp", ...settings }),
};

describe.each(["instance_a", "instance_b"])("%s", (name) => {
  const { M, N, H: entries, y, x0, noiseVar, runs } = golden(name);
  const H = dense(Array.from({ length: M }, (_, j) => entries.slice(j * N, (j + 1) * N)));
  const problem = { H, y: Float64Array.from(y), trueSignal: Float64Array.from(x0), model: { noiseVariance: noiseVar } };
  const distance = (a, b) => Math.sqrt(energy(Array.from(a, (value, i) => value - b[i])) / energy(x0));

  test.each(Object.entries({ ...golden("ssamp")[name], ...runs }))("%s follows the original solver", (key, run) => {
    const early = [];
    const observe = (x, iteration) => {
      if (iteration <= 30) early.push(x.slice());
    };
    const { estimate } = solve(SPECS[key](run.settings), problem, {
      maxIterations: run.iterations ?? 30,
      tolerance: 0,
      observe,
    });
    expect(
      largestGap(
        early.map((x, k) => nmse(x, x0) / run.nmse[k]),
        Array(30).fill(1),
      ),
    ).toBeLessThan(1e-9);
    expect(distance(early[29], run.x30)).toBeLessThan(1e-9);
    expect(distance(estimate, run.xFinal ?? run.x30)).toBeLessThan(key === "tvamp_oracle_flsa" ? 1e-4 : 1e-9);
  });

  test("the spectral norm is the original's", () => {
    expect(spectralNorm(H, { tolerance: 1e-13 })).toBeCloseTo(runs.tvcp.settings.L, 10);
  });
});

test.each(golden("tv_prox").cases)("TV prox of $name", ({ input, lambda, condat, flsa, flsaSteps }) => {
  const workspace = new Workspace();
  const [v, x] = [workspace.copy(input), workspace.doubles(input.length)];
  for (const prox of [directProx(workspace).apply, dynamicProx]) {
    prox(v, lambda, x.fill(Number.NaN));
    expect(largestGap(x, condat)).toBeLessThan(1e-12);
  }
  const iterative = new FlsaProx(workspace, input.length, 1000, 1e-8);
  iterative.apply(v, lambda, x);
  expect(largestGap(x, flsa ?? condat)).toBeLessThan(1e-12);
  if (flsa) expect(iterative.steps).toBe(flsaSteps);
});

test("the BCH matrix is Amini's, bit for bit", () => {
  const rows = explicit(createMatrix({ type: "bch", columnSigns: false }, 256, 1024, randomStream(1)));
  const hex = (i) =>
    BigInt(`0b${rows.map((row) => Number(row[i] > 0)).join("")}`)
      .toString(16)
      .padStart(64, "0");
  expect(rows[0].map((_, i) => hex(i))).toEqual(golden("bch").columnsHex.map((column) => column.toLowerCase()));
});
