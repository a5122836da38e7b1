// Plug-ins and matrix files, through the real command.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { at, cli, FRESH, ROOT, rowsOf, scratch, succeed, text, write } from "../support/files.ts";
import { tables } from "../support/runs.ts";

/** Landweber's iteration, which solves a square, well-conditioned system. */
const landweber = (
  products = "H.forward(x, r); for (const j of r.keys()) r[j] = y[j] - r[j]; const back = H.adjoint(r);",
) => `{
  defaults: { rate: 0.5 },
  start({ H, y }, { rate }) {
    const [x, r, fused] = [new Float64Array(H.cols), new Float64Array(H.rows), H.residual(y)];
    return { estimate: x, step() { ${products} for (const i of x.keys()) x[i] += rate * back[i]; } };
  },
}`;
const plugin = (name, solver) => write(name, `export const solvers = { mine: ${solver} };`);
plugin("mine.js", landweber());
write("square.yaml", "n: 64\ntrials: 4\nmatrix: dct\ncases: [{ kOverM: 0.1, mOverN: 1 }]\nsolvers: [mine, chainamp]");
/** A plug-in needs fresh workers, so there is one unless a test asks for more. */
const SQUARE = "nmse --config square.yaml --no-plots --jobs 1";
const of = (solver, ...path) => rowsOf(...path).filter((row) => row.solver === solver);
const refused = (message) => ({ status: 2, stderr: expect.stringMatching(message) });

describe("a plug-in's solver", () => {
  test("runs on our instances, and its error halves at each step as the theory says", () => {
    succeed(`${SQUARE} --plugin mine.js --out plain --jobs 2`);
    const trace = of("mine", "plain/trace.csv").map((row) => row.nmse_db);
    expect(trace.slice(0, 3)).toEqual([1, 2, 3].map((k) => expect.closeTo(-6.02 * k, 1)));
    const [mine, ours] = ["mine", "chainamp"].map((solver) => of(solver, "plain/trials.csv").map(({ jumps }) => jumps));
    expect(mine).toEqual(ours);
  });

  test("gets the same from the fused pass as from the two products", () => {
    plugin("fused.js", landweber("fused.update(x); const { back } = fused;"));
    const [apart, fused] = ["mine.js", "fused.js"].map((file) => {
      succeed(
        `${SQUARE} --plugin ${file} --set matrix=gaussian --set maxIterations=5 --set solvers=[{name:\tmine,rate:\t0.2}] --out by-${file}`,
      );
      return of("mine", `by-${file}`, "trace.csv").map((row) => row.nmse_db);
    });
    expect(fused).toEqual(apart.map((value) => expect.closeTo(value, 1)));
    expect(apart[4]).toBeLessThan(-2);
  });

  test("has options and candidates, which are checked", () => {
    succeed([
      ...SQUARE.split(" "),
      "--plugin",
      "mine.js",
      "--set",
      "solvers=[{name: mine, rate: [0.1, 1, 0.5]}]",
      "--out",
      "tuned",
    ]);
    expect(rowsOf("tuned/choices.csv")).toMatchObject([{ options: "rate=1" }]);
    expect(cli([...SQUARE.split(" "), "--plugin", "mine.js", "--set", "solvers=[{name: mine, rat: 1}]"])).toMatchObject(
      refused(/did you mean "rate"/),
    );
  });

  test("can reach no memory but its own", () => {
    plugin(
      "nosy.js",
      `{ start(problem) {
      const { H, y } = problem, fused = H.residual(y);
      const arrays = [y, H.adjoint(y), fused.r, fused.back];
      throw new Error([...Object.keys(problem), ...Object.keys(H), arrays.every((a) => a.buffer.byteLength === a.byteLength)].join());
    } }`,
    );
    expect(cli(`${SQUARE} --plugin nosy.js`).stderr).toMatch(
      /: H,y,model,seed,rows,cols,frobeniusSquared,forward,adjoint,row,residual,true /,
    );
  });

  test("alone is run again when its file, or one that it imports, is edited", () => {
    write("rate.mjs", "export const rate = 0.5;");
    write(
      "edited.mjs",
      `import { rate } from "./rate.mjs";\nexport const solvers = { mine: { ...${landweber()}, defaults: { rate } } };`,
    );
    const line = `${SQUARE} --plugin edited.mjs --out edited`;
    succeed(line);
    expect(succeed(line).stderr).toMatch(/reused 8 /);
    write("rate.mjs", "export const rate = 0.9;");
    expect(succeed(line, FRESH).stderr).toMatch(/reused 4 /);
    expect(of("mine", "edited/trace.csv")[0].nmse_db).toBeCloseTo(-20, 1);
  });

  test("is sharded and merged, with the plug-in as it was", () => {
    plugin("shared.js", landweber());
    for (const i of [1, 2]) succeed(`${SQUARE} --plugin shared.js --shard ${i}/2 --out parts/${i}`);
    expect(cli("merge parts --out whole")).toMatchObject(refused(/needs mine from a plug-in.*--plugin .*shared.js/));
    succeed("merge parts --plugin shared.js --out whole --no-plots");
    succeed(`${SQUARE} --plugin shared.js --out direct`);
    expect(tables("whole")).toEqual(tables("direct"));
    write("shared.js", `${text("shared.js")}// edited`);
    expect(cli("merge parts --plugin shared.js --out other")).toMatchObject(
      refused(/shared.js has changed since the shards were run/),
    );
  });

  test("is drawn, and reported without its file", () => {
    succeed(`${SQUARE} --plugin mine.js --out drawn`);
    succeed("report drawn --figures svg");
    expect(text("drawn/trace.svg")).toMatch(/>mine \*</);
    expect(text("drawn/index.html")).toMatch(/--plugin \S*mine.js/);
  });

  test.each(["runtime --set n=[64] --trials 2", "hist --set n=64 --trials 2", "snp --set matrix=dct --set mOverN=1"])(
    "runs in %s",
    (line) => {
      expect(succeed(`${line} --plugin mine.js --solvers mine --no-plots --jobs 1`).stdout).toMatch(/mine/);
    },
  );

  test("runs in recover, which judges it", () => {
    write(
      "I.txt",
      Array.from({ length: 30 }, (_, j) => Array.from({ length: 30 }, (_zero, i) => Number(i === j)).join(" ")).join(
        "\n",
      ),
    );
    write("y.txt", Array.from({ length: 30 }, (_, i) => (i < 12 ? 1.5 : -2)).join("\n"));
    succeed("recover --matrix I.txt --measurements y.txt --plugin mine.js --solver mine --no-plots --out recovered");
    expect(rowsOf("recovered/summary.csv")).toMatchObject([{ solver: "mine", verdict: "trusted" }]);
  });

  test("is listed with its options", () => {
    expect(succeed("solvers --plugin mine.js").stdout).toMatch(/mine: .*\n +rate +number \(default: 0.5\)/);
  });

  test("is known only to the run that was given it", () => {
    const script = `
      import { run } from "${ROOT}/dist/index.js";
      const config = { command: "nmse", n: 64, trials: 1, matrix: "dct", cases: [{ kOverM: 0.1, mOverN: 1 }], solvers: ["mine"] };
      const [given, not] = await Promise.allSettled([run(config, { plugins: ["mine.js"] }), run(config)]);
      console.log(given.value.tables.iterations[0].mean_iterations, not.reason.name);`;
    expect(execFileSync(process.execPath, [write("two-runs.mjs", script)], { cwd: scratch, encoding: "utf8" })).toBe(
      "7 InputError\n",
    );
  });
});

describe("a faulty plug-in", () => {
  const stepping = (body, estimate = "x") =>
    `{\n start({ H }) {\n const x = new Float64Array(H.cols);\n return { estimate: ${estimate}, step() { ${body} } }; } }`;

  test.each([
    ["throws", stepping('throw new Error("no luck");'), /throws.js, line 4: solver "mine": no luck/],
    ["nan", stepping("x[7] = 0 / 0;"), /nan.js: solver "mine": its first estimate is NaN in every one of its 4 trials/],
    ["short", stepping("", "x.subarray(1)"), /short.js: solver "mine": its estimate has 63 entries, where it needs 64/],
    ["misuses", stepping("H.forward([1, 2]);"), /misuses.js, line 4: .* the input of H.forward has 2 entries/],
    ["exits", stepping("process.exit(3);"), /exits.js: solver "mine": it ended its worker twice/],
    ["waits", "{ async start() {} }", /waits.js: .* must return \{ estimate, step \}/],
  ])("that %s is named, and the others' work is kept", (name, solver, message) => {
    plugin(`${name}.js`, solver);
    const found = cli(`${SQUARE} --plugin ${name}.js --out ${name} --jobs 2`);
    expect(found).toMatchObject(refused(message));
    expect(found.stderr).not.toMatch(/\n +at /);
    expect(rowsOf(name, "iterations.csv")).toMatchObject([{ solver: "chainamp", reached: 4 }]);
    plugin(`${name}.js`, landweber());
    expect(succeed(`${SQUARE} --plugin ${name}.js --out ${name}`).stderr).toMatch(/reused 4 /);
  });

  test("that only blows up has diverged, as ours would", () => {
    plugin("grows.js", stepping("x.fill(1e3 * (x[0] + 1));"));
    succeed(`${SQUARE} --plugin grows.js --out grows`);
    expect(of("mine", "grows/trials.csv")[0].status).toBe("diverged");
  });

  test("that blows up in some draws of snp is warned of, though the first draw is sound", () => {
    plugin("fickle.js", stepping("x.fill(H.forward(x.map(() => 1))[0] < 0 ? 1e3 * (x[0] + 1) : 1);"));
    const { stderr } = succeed("snp --plugin fickle.js --solvers mine --set draws=6 --no-plots --out fickle");
    const diverged = rowsOf("fickle/draws.csv").map(({ status }) => status === "diverged");
    expect(diverged[0]).toBe(false);
    expect(stderr).toMatch(
      `mine diverged on simulated, chromosome 1, in ${diverged.filter(Boolean).length} of 6 draws`,
    );
  });

  test.each([
    ["export const solvers = { efla: { start() {} } };", /solver "efla": that name is taken by amp-fd's own/],
    ["export const matrices = { file: { create() {} } };", /matrix "file": that name is taken/],
    ["export const solvers = { mine: { start() {} } };", /that name is taken by .*mine.js/],
    [
      "export const solvers = { a: { defaults: { tuneOnTrueSignal: true }, start() {} } };",
      /cannot be called tuneOnTrueSignal/,
    ],
    ["export const solvers = { a: { defaults: { steps: [1] }, start() {} } };", /default of steps must be/],
    ["export const solvers = { a: {} };", /needs a function start/],
    ["export default {};", /must export const solvers or matrices, and this exports default/],
    ["\nexport const solvers = {{};", /bad.js, line 2: the plug-in cannot be loaded/],
    ["\n\nmissing();", /bad.js, line 3: .*missing is not defined/],
  ])("%j is refused before any work", (source, message) => {
    write("bad.js", source);
    const found = cli(`${SQUARE} --plugin mine.js --plugin bad.js --out never`);
    expect([found, existsSync(at("never"))]).toMatchObject([refused(message), false]);
    expect(found.stderr).toMatch(/bad.js/);
  });
});

test("no config loads code", () => {
  write("marks.js", `import("node:fs").then((fs) => fs.writeFileSync("loaded", ""));\n${text("mine.js")}`);
  write("eager.yaml", "plugins: [marks.js]");
  expect(cli("pt --config eager.yaml")).toMatchObject(
    refused(/eager.yaml:1: a config never loads code; give --plugin/),
  );
  expect(cli(SQUARE)).toMatchObject(refused(/square.yaml:5: .*"mine" is not valid.*--plugin FILE/));
  succeed(`${SQUARE} --plugin mine.js --out recorded`);
  write("recorded/run.json", text("recorded/run.json").replace("mine.js", "marks.js"));
  expect(cli("nmse --config recorded/run.json")).toMatchObject(refused(/give --plugin \S*marks.js/));
  expect(existsSync(at("loaded"))).toBe(false);
});

describe("a plug-in's matrix", () => {
  write(
    "forms.js",
    `
    const rowsOf = ({ rows, cols }, random) => Array.from({ length: rows }, () => Array.from({ length: cols }, () => 50 * random.normal()));
    export const matrices = {
      rows: { create: (shape, _, random) => rowsOf(shape, random) },
      products: { create(shape, _, random) {
        const H = rowsOf(shape, random);
        return { ...shape, forward: (x) => H.map((row) => row.reduce((t, h, i) => t + h * x[i], 0)), adjoint: (r) => H[0].map((_, i) => H.reduce((t, row, j) => t + row[i] * r[j], 0)) };
      } },
      masks: { defaults: { share: 0.5 }, create: ({ rows, cols }, { share }, random) => ({ rows, cols, values: new Float64Array(rows * cols).map(() => random.uniform() < share) }) },
      square: { create: ({ cols }, _, random) => rowsOf({ rows: cols, cols }, random) },
    };`,
  );
  const line =
    "nmse --plugin forms.js --solvers chainamp --set n=128 --set cases=[{kOverM:\t0.1,mOverN:\t0.5}] --set noiseVariance=1e-6 --trials 6 --no-plots --jobs 1";
  const error = (matrix) =>
    JSON.parse(succeed(`${line} --set matrix=${matrix} --json`).stdout).tables.iterations[0].final_nmse_db;

  test("is scaled as ours are, in any form", () => {
    const ours = error("gaussian");
    expect(ours).toBeLessThan(-60);
    for (const form of ["rows", "products"]) expect(Math.abs(error(form) - ours)).toBeLessThan(4);
  });

  test("may be one of the library's, of which there is then one copy", () => {
    write(
      "ours.mjs",
      `import { createMatrix } from "${ROOT}/dist/index.js";
      export const matrices = { ours: { create({ rows, cols }, _, random) {
        if (new Error().stack.includes("/bundle/")) throw new Error("the command runs from another copy");
        return createMatrix("dct", rows, cols, random);
      } } };`,
    );
    const { stdout } = succeed(`${line} --plugin ours.mjs --set matrix=ours --json`, FRESH);
    expect(JSON.parse(stdout).tables.iterations[0].final_nmse_db).toBeLessThan(-60);
  });

  test("gets a warning if AMP cannot use it, and an error if it has another size", () => {
    expect(succeed(`${line} --set matrix=masks`).stderr).toMatch(/warning: matrix "masks" is unlike a random matrix/);
    expect(succeed(`${line} --set matrix=rows`).stderr).not.toMatch(/warning/);
    expect(cli(`${line} --set matrix=square`)).toMatchObject(
      refused(/forms.js: matrix "square": it made a 128 x 128 matrix, where 64 x 128/),
    );
  });
});

describe("a matrix in a file", () => {
  const signs = (rows, cols, seed) =>
    Array.from({ length: rows }, (_, j) =>
      Array.from({ length: cols }, (_zero, i) => Math.sign(Math.sin(seed + 1e3 * (j * cols + i) ** 1.5))).join(" "),
    ).join("\n");
  mkdirSync(at("lab"));
  write("lab/H.txt", signs(100, 200, 1));
  write("lab/own.yaml", "matrix: { type: file, path: H.txt }\nsolvers: [chainamp]\ntrials: 30");
  const line = "pt --config lab/own.yaml --no-plots";

  test("brings its size, and has the threshold of its kind", () => {
    succeed(`${line} --out own`);
    const [point] = rowsOf("own/curve.csv");
    expect(point).toMatchObject({ matrix: "H.txt", m_over_n: 0.5 });
    expect(Math.abs(point.k_over_m - 0.58)).toBeLessThan(0.08);
    expect(rowsOf("own/trials.csv")[0]).toMatchObject({ n: 200, m: 100 });
  });

  test("takes the place of the bundled config's size too", () => {
    succeed([
      "nmse",
      "--set",
      "matrix={type: file, path: lab/H.txt}",
      "--solvers",
      "chainamp",
      "--no-plots",
      "--out",
      "quick",
    ]);
    expect(rowsOf("quick/iterations.csv").map(({ m_over_n, reached }) => [m_over_n, reached])).toEqual([
      [0.5, 10],
      [0.5, 10],
    ]);
  });

  test("gives up rows for a lower M/N, and refuses any other size", () => {
    succeed(`${line} --set mOverN=0.25 --set matrix.rows=random --out fewer`);
    expect(rowsOf("fewer/trials.csv")[0].m).toBe(50);
    expect(cli(`${line} --set mOverN=0.6`)).toMatchObject(refused(/H.txt is 100 x 200, so mOverN can be at most 0.5/));
    expect(cli(`${line} --set n=100`)).toMatchObject(refused(/so n must be 200/));
    expect(cli(`${line} --set matrix.path=absent.npy`)).toMatchObject(refused(/absent.npy: no such file/));
  });

  test("that has changed shares no trials with what it was", () => {
    succeed(`${line} --out changing`);
    expect(succeed(`${line} --out changing`).stderr).toMatch(/reused/);
    write("lab/H.txt", signs(100, 200, 2));
    expect(succeed(`${line} --reuse changing --out changed`).stderr).not.toMatch(/reused/);
  });
});
