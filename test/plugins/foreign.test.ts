// Plug-ins in Python, Octave and TypeScript, and what goes wrong in any language, through the real command.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { at, BIN, cli, FRESH, ROOT, rowsOf, scratch, succeed, text, write } from "../support/files.ts";
import { interpreterOf, NUMPY, OCTAVE, PS, testWith } from "../support/needs.ts";

write("small.yaml", "n: 100\ntrials: 3\nmaxIterations: 400\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]");
const SMALL = "nmse --config small.yaml --no-plots";
const refused = (message) => ({ status: 2, stderr: expect.stringMatching(message) });
/** Each worker starts an interpreter, so there is one unless a test asks for more. */
const alone = (file, more = "") =>
  `${SMALL} --jobs 1 --plugin ${file} --solvers ${file.replace(/.*\/|\..*/g, "")} --out out-${file.replace("/", "-")}${more}`;
const trialsOf = (file) => rowsOf(`out-${file}`, "trials.csv");
const python = (name, body, head = "") =>
  write(
    name,
    `import numpy as np\n${head}\ndef solve(H, y, report${/seed/.test(body) ? ", seed, model" : ""}):\n${body.replace(/^/gm, "    ")}\n`,
  );
const octave = (name, body) =>
  write(
    `${name}.m`,
    `function defaults = ${name}(H, y, report, options)\ndefaults = struct(); if nargin == 0, return; end\n${body}\nend\n`,
  );
const javascript = (name, step, head = "") =>
  write(
    `${name}.mjs`,
    `${head}\nexport const solvers = { ${name}: { start({ H, y, seed }) { const x = new Float64Array(H.cols); return { estimate: x, step() { ${step} } }; } } };`,
  );

describe("the tutorial's solver", () => {
  const tutorial = readFileSync(`${ROOT}/docs/plugins.md`, "utf8");
  const files = ["mine.py", "mine_octave.m", "mine_js.mjs"];
  for (const file of files)
    write(file, new RegExp(`^\`\`\`\\w+\\n(\\W+ ${file}\\n.*?)^\`\`\``, "ms").exec(tutorial)[1]);
  const outcomes = (folder, solver) =>
    rowsOf(folder, "trials.csv")
      .filter((row) => row.solver === solver)
      .map((row) => [row.jumps, row.iterations_to_target, Math.round(row.nmse_db)]);

  testWith(NUMPY, OCTAVE).each(["gaussian", "dct"])(
    "gives the same trials in all three languages, through a %s matrix",
    (matrix) => {
      succeed(
        `${SMALL} ${files.map((file) => `--plugin ${file}`).join(" ")} --solvers mine,mine_octave,mine_js --set matrix=${matrix} --jobs ${matrix === "gaussian" ? 2 : 1} --out ${matrix}`,
      );
      const [first, ...rest] = ["mine", "mine_octave", "mine_js"].map((solver) => outcomes(matrix, solver));
      expect(first.every(([, arrival]) => arrival > 20 && arrival < 400)).toBe(true);
      expect(rest).toEqual([first, first]);
    },
  );

  testWith(NUMPY, OCTAVE)("and the same without named pipes, as on Windows", () => {
    const AMP_FD_PYTHON = JSON.parse(text("gaussian", "run.json").match(/"path": (".*python.*")/)[1]);
    succeed(`${SMALL} --plugin mine.py --solvers mine --jobs 1 --out relayed`, {
      env: { PATH: scratch, AMP_FD_PYTHON },
    });
    expect(outcomes("relayed", "mine")).toEqual(outcomes("gaussian", "mine"));
  });

  testWith(NUMPY, OCTAVE)("and the same with products in place of entries", () => {
    write("products.py", `${text("mine.py")}\nproducts = True`);
    write(
      "handles.m",
      text("mine_octave.m")
        .replace(/function .* = mine_octave\((.*)\)/, "function [defaults, traits] = handles($1)")
        .replace(/traits = .*/, "traits = struct('products', true);")
        .replace("[m, n] = size(H)", "m = H.rows; n = H.cols")
        .replace("H' * (H * v)", "H.adjoint(H.forward(v))")
        .replace("H * ahead", "H.forward(ahead)")
        .replace("H' * r", "H.adjoint(r)"),
    );
    succeed(`${SMALL} --plugin products.py --plugin handles.m --solvers products,handles --jobs 1 --out products`);
    expect([outcomes("products", "products"), outcomes("products", "handles")]).toEqual(
      Array(2).fill(outcomes("gaussian", "mine")),
    );
  });

  testWith(NUMPY)("has its interpreter recorded, and its language on the figure of times", () => {
    succeed("runtime --plugin mine.py --solvers mine,tv-cp --set n=[64] --trials 2 --figures svg --out timed");
    expect(JSON.parse(text("timed/run.json")).plugins[0].interpreter).toEqual({
      language: "Python",
      path: expect.stringMatching(/^\/.*python/),
      version: expect.stringMatching(/^3\./),
    });
    expect(text("timed/runtime.svg")).toMatch(/mine is in Python/);
  });
});

testWith(NUMPY)("a solver that returns its answer takes one step, by its own clock", () => {
  python(
    "once.py",
    "return np.linalg.lstsq(H, y, rcond=None)[0]",
    "import time; time.perf_counter = iter(range(0, 9999, 7)).__next__",
  );
  succeed(alone("once.py"));
  expect(trialsOf("once.py")).toMatchObject(Array(3).fill({ iterations: 1, status: "converged", seconds: 7 }));
});

testWith(NUMPY, OCTAVE)("every language is told the same seed and model, and its printing leaves --json whole", () => {
  python("p.py", "print('told', seed, round(model['q'], 2)); report(H.T @ y)", "print('loading')");
  octave("o", "printf('told %d %g\\n', options.seed, options.model.q); report(H' * y);");
  javascript("j", "console.log('told', seed, 0.05); return 'converged';", "console.log('loading');");
  const told = ["p.py", "o.m", "j.mjs"].map((file) => {
    const { stdout, stderr } = succeed(`${alone(file)} --json`, FRESH);
    expect(JSON.parse(stdout).ok).toBe(true);
    return stderr.match(/told \d+ 0.05/g).sort();
  });
  expect(new Set(told[0]).size).toBe(3);
  expect(told).toEqual([told[0], told[0], told[0]]);
});

testWith(NUMPY)("a file is loaded once to describe it, and once more for each worker", () => {
  python("counted.py", "report(H.T @ y)", "open('loads', 'a').write('x')");
  succeed(alone("counted.py"));
  expect(text("loads")).toBe("xx");
});

describe("a helper that is edited has its trials run again", () => {
  const scaled = "x.set(H.adjoint(y).map((v) => v * gain)); return 'converged';";
  mkdirSync(at("lib"));
  const helpers = [
    [
      "awaited.mjs",
      "gain.mjs",
      (gain) => `export default ${gain};`,
      () => javascript("awaited", scaled, "const gain = (await import('./ga' + 'in.mjs')).default;"),
    ],
    [
      "nested.mjs",
      "lib/inner.cjs",
      (gain) => `module.exports = ${gain};`,
      () => {
        write("outer.cjs", "module.exports = () => require('./lib/inner.cjs');");
        javascript("nested", `const gain = outer(); ${scaled}`, "import outer from './outer.cjs';");
      },
    ],
    [
      "lazy.py",
      "helper.py",
      (gain) => `gain = ${gain}`,
      () => python("lazy.py", "from helper import gain\nreport(gain * H.T @ y)"),
    ],
    [
      "calls.m",
      "lib/gain.m",
      (gain) => `function g = gain()\ng = ${gain};\nend`,
      () => octave("calls", "addpath('lib'); report(gain() * H' * y);"),
    ],
  ];
  for (const [file, helper, source, writePlugin] of helpers)
    testWith(...interpreterOf(file))(`${file}, by ${helper}`, () => {
      writePlugin();
      write(helper, source(0.5));
      succeed(alone(file));
      expect(succeed(alone(file)).stderr).toMatch("reused 3 ");
      expect(trialsOf(file)[0].nmse_db).toBeLessThan(-1);
      write(helper, source(0.0));
      expect(succeed(alone(file)).stderr).toMatch(`3 stored trials were run again, because ${helper} has changed`);
      expect(trialsOf(file)[0].nmse_db).toBe(0);
    });
});

describe("a fault", () => {
  const faults = [
    [
      "raises.py",
      () => python("raises.py", "x = 1\nx / 0"),
      /raises.py, line 5: solver "raises": ZeroDivisionError.* \(in trial \d at N = 100, M = 50, K\/M = 0.1\)/,
    ],
    ["errs.m", () => octave("errs", "error('no luck');"), /errs.m, line 3: solver "errs": no luck \(in trial \d/],
    [
      "short.py",
      () => python("short.py", "report(y)"),
      /its estimate is float64 of shape \(50,\), where it needs 100 real entries/,
    ],
    ["brief.m", () => octave("brief", "report(y);"), /its estimate is \[50 1\], where it needs 100/],
    ["mute.py", () => python("mute.py", "pass"), /it ended without calling report/],
    ["dies.py", () => python("dies.py", "import os; os._exit(3)"), /dies.py: .*its process ended, with exit code 3/],
    [
      "lacks.py",
      () => python("lacks.py", "pass", "import no_such_package"),
      /lacks.py, line 2: .*has no package no_such_package; install it/,
    ],
    ["syntax.py", () => python("syntax.py", "x = = 1"), /syntax.py, line 4: the plug-in cannot be loaded: SyntaxError/],
    ["parse.m", () => octave("parse", "x = = 1;"), /parse.m.*cannot be loaded: parse error/],
    ["empty.py", () => write("empty.py", ""), /must define solve/],
    ["other.jl", () => write("other.jl", "import Foo"), /a plug-in is a file of Python/],
  ];
  for (const [file, writePlugin, message] of faults)
    testWith(...interpreterOf(file))(`in ${file} is named, with no stack trace`, () => {
      writePlugin();
      const found = cli(alone(file));
      expect(found).toMatchObject(refused(message));
      expect(found.stderr).not.toMatch(/\n +at |Traceback/);
    });

  test("of a missing interpreter says what to set", () => {
    python("any.py", "pass");
    expect(cli(alone("any.py"), { env: { PATH: scratch } })).toMatchObject(refused(/needs Python.*set AMP_FD_PYTHON/));
  });

  test("of NaN in some trials is divergence, with a warning", () => {
    javascript("flaky", "x.set(H.adjoint(y)); if (seed % 2) x[0] = NaN; return 'converged';");
    const { stderr } = succeed(alone("flaky.mjs", " --trials 8"));
    const diverged = trialsOf("flaky.mjs").filter(({ status }) => status === "diverged").length;
    expect(diverged > 0 && diverged < 8).toBe(true);
    expect(stderr).toMatch(`it diverged in ${diverged} of 8 trials`);
  });
});

const isRunning = (file) => execFileSync("ps", ["-eo", "args"], { encoding: "utf8" }).includes(at(file));

const endless = [
  ["spins.py", () => python("spins.py", "report(H.T @ y / 2)\nwhile True: pass")],
  ["loops.mjs", () => javascript("loops", "while (x[0] !== 0); x.set(H.adjoint(y).map((v) => v / 2));")],
];
for (const [file, writePlugin] of endless)
  testWith(PS, ...interpreterOf(file))(
    `a timeout cuts off ${file} in the midst of a step, and keeps its last estimate`,
    () => {
      writePlugin();
      expect(succeed(alone(file, " --set timeout=1 --jobs 2")).stderr).toMatch("3 trials were cut off by the timeout");
      expect(trialsOf(file)).toMatchObject(Array(3).fill({ status: "timed out", iterations: 1, success: 0 }));
      expect(trialsOf(file)[0].nmse_db).toBeLessThan(-1);
      expect(isRunning(file)).toBe(false);
    },
  );

testWith(NUMPY)("a timeout does not wait for a process that the solver has forked", () => {
  // The fork outlives every trial, and holds the pipes.
  python(
    "forks.py",
    "if os.fork() == 0:\n    os.close(1); os.close(2)\n    while os.path.exists('hold'): time.sleep(0.05)\n    os._exit(0)\nwhile True: pass",
    "import os, time",
  );
  write("hold", "");
  const { stderr } = cli(alone("forks.py", " --set timeout=0.3 --jobs 2"), { timeout: 60000, killSignal: "SIGKILL" });
  rmSync(at("hold"));
  expect(stderr).toMatch("3 trials were cut off by the timeout");
});

testWith(NUMPY)("a loop that ignores report's answer is ended for it", () => {
  python("deaf.py", "while True: report(H.T @ y)");
  succeed(alone("deaf.py"));
  expect(trialsOf("deaf.py")).toMatchObject(Array(3).fill({ status: "converged", iterations: 26 }));
});

testWith(NUMPY, PS)("an interrupt ends a child that would never end", async () => {
  python("stuck.py", "open('began', 'w').close()\nwhile True: pass");
  const command = spawn(process.execPath, [BIN, ...alone("stuck.py", " --jobs 2").split(" ")], {
    cwd: scratch,
    stdio: "ignore",
  });
  while (!existsSync(at("began"))) await sleep(50);
  command.kill("SIGTERM");
  expect(await once(command, "exit")).toEqual([130, null]);
  while (isRunning("stuck.py")) await sleep(50);
});

test("TypeScript runs where a loader can run it, and is otherwise explained", () => {
  write(
    "typed.mts",
    "export const solvers = { typed: { start: ({ H, y }: any) => ({ estimate: H.adjoint(y), step(): void {} }) } };",
  );
  write(
    "hooks.mjs",
    `import { readFileSync } from "node:fs";
    export const load = (url, context, next) => new URL(url).pathname.endsWith(".mts")
      ? { format: "module", shortCircuit: true, source: readFileSync(new URL(url), "utf8").replace(/: (any|void)/g, "") }
      : next(url, context);`,
  );
  write("loader.mjs", 'import { register } from "node:module";\nregister("./hooks.mjs", import.meta.url);');
  succeed(alone("typed.mts"), { env: { ...process.env, NODE_OPTIONS: `--import ${at("loader.mjs")}` } });
  expect(trialsOf("typed.mts")).toHaveLength(3);
  rmSync(at("out-typed.mts"), { recursive: true });
  expect(cli(alone("typed.mts"))).toMatchObject(
    process.features.typescript
      ? { status: 0 }
      : refused(/cannot run TypeScript by itself; use Node 22.18 or later, or a loader/),
  );
});
