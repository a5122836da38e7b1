import { differences, energy, jumpNmse, sum } from "../../src/base/vector.ts";
import { dynamicProx } from "../../src/denoisers/condat.ts";
import { apply, createMatrix, nmse, randomStream, solve, solvers } from "../../src/index.ts";
import { iterate } from "../../src/solvers/iterate.ts";
import { safeStepBound } from "../../src/solvers/tv-cp.ts";
import { eigs, multiply, transpose } from "../support/algebra.ts";
import { dense, explicit, largestGap, simulate } from "../support/problems.ts";

describe.each(Object.keys(solvers).filter((name) => solvers[name].dimensions.includes(1)))(
  "the contract of %s",
  (name) => {
    const problem = simulate();

    test("recovers an easy signal, through 16 bits and through doubles alike", () => {
      const [rounded, double] = [problem, { ...problem, H: dense(explicit(problem.H)) }].map((one) => solve(name, one));
      expect(nmse(rounded.estimate, problem.trueSignal)).toBeLessThan(1e-4);
      expect(nmse(rounded.estimate, double.estimate)).toBeLessThan(1e-8);
    });

    test("is deterministic, blind to the true signal, and leaves y alone", () => {
      const y = problem.y.slice();
      const [a, b] = [problem, { ...problem, trueSignal: undefined }].map((one) =>
        solve(name, one, { maxIterations: 15 }),
      );
      expect(a.estimate).toEqual(b.estimate);
      expect(problem.y).toEqual(y);
    });

    test("obeys the cap and the observer", () => {
      expect(solve(name, problem, { maxIterations: 3 })).toMatchObject({ status: "capped", iterations: 3 });
      expect(solve(name, problem, { observe: (_x, iteration) => iteration === 2 })).toMatchObject({
        status: "target",
        iterations: 2,
      });
    });

    test("ends with a finite estimate on problems that it cannot solve", () => {
      const ones = dense(explicit(problem.H).map((row) => row.map((value) => 100 * Number(value > 0))));
      const hopeless = [
        simulate({ kOverM: 0.95, m: 30 }),
        simulate({ n: 2, m: 1 }),
        { ...problem, H: ones },
        { ...problem, y: problem.y.map(() => 0) },
      ];
      for (const one of hopeless)
        expect(solve(name, one, { maxIterations: 200 }).estimate.every(Number.isFinite)).toBe(true);
    });

    test("refuses an unknown option", () => {
      expect(() => solve({ name, betta: 1 }, problem)).toThrow(/betta: unknown key/);
    });
  },
);

test("16 bits reach the floor of doubles, and stop with them", () => {
  const problem = simulate({ n: 625, m: 312, kOverM: 0.3 });
  const [rounded, double] = [problem, { ...problem, H: dense(explicit(problem.H)) }].map((one) =>
    solve("ssamp-em", one),
  );
  expect([rounded.status, rounded.iterations]).toEqual(["converged", double.iterations]);
  expect(nmse(rounded.estimate, problem.trueSignal) / nmse(double.estimate, problem.trueSignal)).toBeCloseTo(1, 2);
});

describe("the forms in the authors' scripts follow their equations, written out on plain arrays", () => {
  const plain = (m) => {
    const problem = simulate({ n: 60, m });
    const rows = explicit(problem.H);
    return { ...problem, H: dense(rows), rows, data: Array.from(problem.y) };
  };

  test.each([24, 36])("TVAMP with a fixed threshold, at M = %s", (m) => {
    const { rows, data, ...problem } = plain(m);
    let [x, r] = [new Float64Array(60), data];
    for (let t = 0; t < 6; t++) {
      const b = differences(x).filter(Boolean).length / m - (m < 30 ? 1 : 0);
      const rho = Float64Array.from(multiply(r, rows), (value, i) => value + x[i]);
      x = new Float64Array(60);
      dynamicProx(rho, 0.5, x);
      r = multiply(rows, Array.from(x)).map((fit, j) => 0.5 * r[j] + 0.5 * (data[j] - fit + b * r[j]));
    }
    const { estimate } = solve({ name: "tvamp-condat", lambda: 0.5, paperOnsager: true }, problem, {
      maxIterations: 6,
    });
    expect(largestGap(estimate, x)).toBeLessThan(1e-9);
  });

  test("TV-CP from xbar = H'y", () => {
    const { rows, data, ...problem } = plain(30);
    const [h, lambda, xbar] = [0.25, 0.1, multiply(data, rows)];
    const p = multiply(rows, xbar).map((fit, j) => (h * (fit - data[j])) / (1 + h));
    const u = differences(Float64Array.from(xbar)).map((step) => Math.max(-lambda, Math.min(lambda, h * step)));
    const x = multiply(p, rows).map((back, i) => -h * (back + (u[i - 1] ?? 0) - (u[i] ?? 0)));
    const spec = { name: "tv-cp", lambda, L: 1 / h, backProjectedStart: true };
    expect(largestGap(solve(spec, problem, { maxIterations: 1 }).estimate, x)).toBeLessThan(1e-12);
  });
});

test("EFLA and TV-CP reach the same objective", () => {
  const problem = simulate({ n: 100, m: 50, noise: 0.1 });
  const objective = (x) =>
    energy(apply(problem.H, x).map((value, j) => value - problem.y[j])) / 2 + 0.2 * sum(differences(x).map(Math.abs));
  const specs = [{ name: "efla" }, { name: "efla", prox: "condat" }, { name: "tv-cp" }];
  const [first, ...rest] = specs.map((spec) =>
    objective(solve({ ...spec, lambda: 0.2 }, problem, { maxIterations: 20000, tolerance: 1e-20 }).estimate),
  );
  for (const value of rest) expect(value).toBeCloseTo(first, 6);
  expect(first).toBeLessThan(objective(problem.trueSignal));
});

test.each(["gaussian", "dct", "toeplitz", "sparse"])(
  "the default step of TV-CP meets its convergence condition on %s",
  (matrix) => {
    const { H } = simulate({ n: 40, m: 20, matrix });
    const stacked = [
      ...explicit(H),
      ...Array.from({ length: 39 }, (_, k) =>
        Array.from({ length: 40 }, (_, i) => Number(i === k + 1) - Number(i === k)),
      ),
    ];
    const norm = Math.sqrt(Math.max(...eigs(multiply(transpose(stacked), stacked)).values));
    expect(safeStepBound(H) / norm).toBeGreaterThan(1);
    expect(safeStepBound(H) / norm).toBeLessThan(1.03);
  },
);

test.each(["efla", "tv-cp"])("lambdaFactor trades %s's accuracy for speed, unless a weight is given", (name) => {
  const problem = simulate();
  const arrived = (x) => nmse(x, problem.trueSignal) < 1e-4;
  const [usual, quick] = [1, 3].map((lambdaFactor) => ({
    iterations: solve({ name, lambdaFactor }, problem, { observe: arrived }).iterations,
    floor: nmse(solve({ name, lambdaFactor }, problem).estimate, problem.trueSignal),
  }));
  expect(quick.iterations).toBeLessThan(0.7 * usual.iterations);
  expect(quick.floor).toBeGreaterThan(4 * usual.floor);
  expect(solve({ name, ratio: 1e-3, lambdaFactor: 3 }, problem).estimate).toEqual(
    solve({ name, ratio: 1e-3 }, problem).estimate,
  );
});

describe.each(["efla", "tv-cp"])("the default weight of %s", (name) => {
  test("recovers the jumps near the limit of exact TV, where a fixed weight biases them", () => {
    const problem = simulate({ n: 400, m: 200, kOverM: 0.3, seed: 7 });
    const error = (spec) => jumpNmse(solve(spec, problem).estimate, problem.trueSignal);
    expect(error(name)).toBeLessThan(1e-6);
    expect(error({ name, lambdaFactor: 1 })).toBeGreaterThan(1e-4);
  });

  test("ends, in noise, at the minimiser for twice the noise level", () => {
    const problem = simulate({ n: 100, m: 50, noise: 0.1 });
    const lambda = 2 * 0.1 * Math.sqrt(problem.H.frobeniusSquared / 100);
    const [falling, fixed] = [{ name }, { name: "efla", lambda }].map(
      (spec) => solve(spec, problem, { maxIterations: 20_000, tolerance: 1e-20 }).estimate,
    );
    expect(largestGap(falling, fixed)).toBeLessThan(1e-4);
  });

  test("takes the same steps when a constant is added to x", () => {
    const { H: rounded, y, model } = simulate();
    const H = dense(explicit(rounded));
    const ones = apply(H, new Float64Array(H.cols).fill(1));
    const after = (offset) => {
      const problem = { H, y: y.map((value, j) => value + offset * ones[j]), model };
      return solve(name, problem, { maxIterations: 30 }).estimate.map((value) => value - offset);
    };
    expect(largestGap(after(100), after(0))).toBeLessThan(1e-4);
  });
});

test("only the option that says so lets TVAMP see the truth", () => {
  const { trueSignal: _hidden, ...blind } = simulate();
  expect(() => solve({ name: "tvamp-condat", tuneOnTrueSignal: true }, blind)).toThrow(/needs a simulation/);
});

test("chainamp recovers more jumps than ssAMP at M/N = 0.1, and gives up on hopeless ones", () => {
  const problems = Array.from({ length: 12 }, (_, seed) => simulate({ n: 625, m: 62, kOverM: 0.3, seed }));
  const solved = (name) => problems.filter((one) => nmse(solve(name, one).estimate, one.trueSignal) < 1e-4).length;
  expect(solved("chainamp")).toBeGreaterThanOrEqual(solved("ssamp-em") + 3);
  expect(solve("chainamp", simulate({ kOverM: 0.95 }), { tolerance: 0, maxIterations: 400 }).status).toBe("stalled");
});

test("chainvamp copes with a 0/1 matrix, on which AMP diverges", () => {
  const { H: gaussian, trueSignal } = simulate({ n: 512, m: 128, kOverM: 0.25 });
  const H = dense(explicit(gaussian).map((row) => row.map((value) => Number(value > 0))));
  const problem = { H, y: apply(H, trueSignal) };
  expect(solve("chainamp", problem).status).toBe("diverged");
  expect(nmse(solve("chainvamp", problem).estimate, trueSignal)).toBeLessThan(1e-8);
});

test("the loop keeps the observer off the clock, and patience ends a run that goes nowhere", () => {
  const problem = simulate();
  const clock = { now: 0 };
  const realNow = performance.now;
  performance.now = () => clock.now;
  try {
    const start = () => {
      const estimate = problem.H.workspace.doubles(301).fill(1);
      const step = () => {
        estimate[0] *= -1;
        clock.now += 1000;
      };
      return { estimate, step };
    };
    const observe = () => {
      clock.now += 1e6;
    };
    expect(iterate(problem, start, { maxIterations: 100, tolerance: 1e-14, patience: 5, observe })).toMatchObject({
      status: "stalled",
      iterations: 7,
      seconds: 7,
    });
  } finally {
    performance.now = realNow;
  }
});

test("a pause is not convergence, nor progress that patience would wait to see beaten", () => {
  const problem = simulate();
  const start = () => {
    const estimate = problem.H.workspace.doubles(301);
    let steps = 0;
    return { estimate, step: () => void (++steps !== 3 && estimate.fill(1 + 0.5 ** Math.min(steps, 20))) };
  };
  const limits = { maxIterations: 100, tolerance: 1e-14, stillFor: 4, patience: 8 };
  expect(iterate(problem, start, limits)).toMatchObject({ status: "converged", iterations: 24 });
});

test("skipping the turns of a limit cycle ends where the whole run does, and a fading swing is no cycle", () => {
  const H = createMatrix("gaussian", 4, 8, randomStream(1));
  const run = (fading, skipCycles) => {
    let steps = 0;
    const start = () => {
      const estimate = H.workspace.doubles(8);
      const step = () => void estimate.fill(5 + (1 + (++steps % 7)) * fading ** steps);
      return { estimate, step, mayCycle: true };
    };
    const limits = { maxIterations: 1000, tolerance: 1e-14, skipCycles };
    const { estimate, status, iterations } = iterate({ H, y: Float64Array.of(1, 2, 3, 4) }, start, limits);
    return [{ estimate, status, iterations }, steps];
  };
  expect(run(1, true)).toEqual([run(1, false)[0], 76]);
  expect(run(0.999, true)).toEqual(run(0.999, false));
});
