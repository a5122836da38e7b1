// A plug-in gets what its author wrote: its numbers, its interpreter, and the ordinary use of its language.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync } from "node:fs";
import { at, BIN, cli, FRESH, rowsOf, scratch, succeed, write } from "../support/files.ts";
import { NUMPY, OCTAVE, testWith } from "../support/needs.ts";

write("t.yaml", "n: 32\ntrials: 2\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]");
const lineFor = (file, more = "") =>
  `nmse --config t.yaml --no-plots --jobs 1 --plugin ${file} --solvers ${file.split(".")[0]} --out out --overwrite${more}`;

/** Runs a plug-in that reports H'y, and returns what it printed. */
function printed(file, more, options = FRESH) {
  const { stderr } = succeed(lineFor(file, more), options);
  expect(rowsOf("out/trials.csv").map(({ iterations, nmse_db }) => [iterations, nmse_db === 0])).toEqual(
    Array(2).fill([1, false]),
  );
  return stderr;
}

const python = (file, head, body, parameters = "") =>
  write(file, `import numpy as np\n${head}\ndef solve(H, y, report${parameters}):\n    ${body}\n    return H.T @ y\n`);
const octave = (name, defaults, body, tail = "") =>
  write(
    `${name}.m`,
    `function defaults = ${name}(H, y, report, options)\ndefaults = struct(${defaults}); if nargin == 0, return; end\n${body}\nreport(H' * y);\nend\n${tail}`,
  );
const script = (name, body) => chmodSync(write(name, `#!/bin/sh\n${body}\n`), 0o755);

describe("numbers", () => {
  testWith(NUMPY)("keep their type and value in Python", () => {
    python(
      "typed.py",
      'defaults = {"weight": 1.0, "steps": 3, "large": 2**63 - 1, "zero": -0.0, "flag": True, "half": np.float32(0.1)}',
      "print('got', weight, steps, large, zero, flag, type(half).__name__, model['sigma0'])",
      ", weight, steps, large, zero, flag, half, model",
    );
    expect(printed("typed.py")).toMatch("got 1.0 3 9223372036854775807 -0.0 True float32 1.0\n");
    expect(printed("typed.py", " --set solvers.typed.weight=2 --set solvers.typed.steps=4")).toMatch("got 2.0 4 ");
    expect(printed("typed.py", " --set solvers.typed.steps=0.5")).toMatch("got 1.0 0.5 ");
  });

  testWith(OCTAVE)("and in Octave", () => {
    octave(
      "tiny",
      "'floor', 1e-16, 'guard', realmin, 'near', 1 + eps, 'count', int32(3), 'word', '1e-3'",
      "printf('got %d %d %d %s %s\\n', options.floor == 1e-16, options.guard == realmin, options.near == 1 + eps, class(options.count), options.word); printf('%.17g %.17g\\n', options.floor, options.model.noiseVariance);",
    );
    expect(printed("tiny.m")).toMatch("got 1 1 1 int32 1e-3\n");
    const [set, noise] = [0.1 + 0.2, 1.2345678901234568e-21];
    const told = printed("tiny.m", ` --set solvers.tiny.floor=${set} --set noiseVariance=${noise}`);
    expect(/got .*\n(.*)/.exec(told)[1].split(" ").map(Number)).toEqual([set, noise]);
  });

  testWith(OCTAVE)("may stand for true in a trait", () => {
    write(
      "ones_trait.m",
      "function [d, t] = ones_trait(H, y, report)\nd = struct(); t = struct('products', 1); if nargin, report(H.adjoint(y)); end\nend",
    );
    printed("ones_trait.m");
  });
});

describe("the interpreter", () => {
  const real = () =>
    execFileSync(process.env.AMP_FD_PYTHON ?? "python3", ["-c", "import sys; print(sys.executable, end='')"]);
  beforeAll(() => python("plain.py", "import os", "print('library:', os.environ.get('LIBRARY'))"));

  testWith(NUMPY).each([
    ["named pipes", process.env.PATH],
    ["ordinary pipes", scratch],
  ])("is started through its wrapper each time, whatever that prints, with %s", (_, PATH) => {
    script(
      "wrapper",
      `echo loading modules\nexport LIBRARY=wrapped\n${real()} "$@"\necho unloading all of those modules`,
    );
    const stderr = printed("plain.py", "", { env: { PATH, AMP_FD_PYTHON: "./wrapper" } });
    expect([stderr.match(/library: .*/g), stderr.match(/^loading modules/gm).length]).toEqual([
      Array(2).fill("library: wrapped"),
      2,
    ]);
  });

  testWith(NUMPY)("is python where python3 only points to a store, and both are named if neither works", () => {
    mkdirSync(at("stubs"));
    script("stubs/python3", "echo see the store >&2; exit 49");
    script("stubs/python", `exec ${real()} "$@"`);
    const options = { env: { PATH: at("stubs") } };
    expect(printed("plain.py", "", options)).not.toMatch("store");
    script("stubs/python", "exit 3");
    expect(cli(lineFor("plain.py"), options).stderr).toMatch(/needs Python.*exit code 49.*see the store.*exit code 3/s);
  });
});

describe("a Python plug-in is a module", () => {
  testWith(NUMPY).each(["fork", "spawn"])("whose functions go to the children of a pool, by %s", (method) => {
    python(
      "my-pool.py",
      "import multiprocessing\ndef square(v): return v * v\nif __name__ == '__main__': raise SystemExit",
      `with multiprocessing.get_context("${method}").Pool(1) as pool: print(pool.map_async(square, [2, 3]).get(60))`,
    );
    expect(printed("my-pool.py")).toMatch("[4, 9]");
  });

  testWith(NUMPY)("that does not take the place of one with the same name", () => {
    python("json.py", "import json", "print(json.dumps('standard'))");
    expect(printed("json.py")).toMatch('"standard"');
  });
});

describe("an Octave plug-in", () => {
  testWith(OCTAVE)("may clear all in a helper, and close all files", () => {
    octave(
      "tidy",
      "",
      "own = fopen('t.yaml'); forget(); fclose('all'); printf('still open: %d\\n', any(fopen('all') == own));",
      "function forget()\nclear all;\nend\n",
    );
    expect(printed("tidy.m")).toMatch("still open: 0");
  });

  testWith(OCTAVE)("has its line named if it clears what it needs", () => {
    octave("careless", "", "clear all;");
    expect(cli(lineFor("careless.m")).stderr).toMatch(/careless.m, line 4: solver "careless": '\w+' undefined/);
  });

  testWith(OCTAVE).each(["product", "describe"])("may be called %s, as a function of its host is", (name) => {
    octave(name, "", "");
    printed(`${name}.m`);
  });
});

test("a JavaScript plug-in may require an ES module wherever Node itself can", () => {
  write("gain.mjs", "export const gain = 1;");
  write("bridge.cjs", 'module.exports = require("./gain.mjs");');
  write(
    "mixed.mjs",
    `import bridge from "./bridge.cjs";
    export const solvers = { mixed: { start: ({ H, y }) => ({ estimate: H.adjoint(y).map((v) => bridge.gain * v), step: () => "converged" }) } };`,
  );
  expect(cli(lineFor("mixed.mjs"), FRESH).status).toBe(spawnSync(process.execPath, [at("mixed.mjs")]).status && 2);
});

testWith(NUMPY)("an edit in the midst of a run is never taken for the code that it began with", () => {
  python("restless.py", "", "open(__file__, 'a').write('# edited\\n')\n    while True: pass");
  expect(cli(lineFor("restless.py", " --set timeout=0.5")).stderr).toMatch("it was changed during the run");
});

// Once the trial has begun, this presses Ctrl-C as a terminal does, for the whole group. It then keeps the main thread busy, so that
// the plug-in's process has time to speak, and the news of its end waits beside the signal.
const CTRL_C = write(
  "ctrl-c.cjs",
  `if (require("node:worker_threads").isMainThread) {
    const watch = setInterval(() => {
      if (!require("node:fs").existsSync(process.env.BEGAN)) return;
      clearInterval(watch);
      process.kill(-process.pid, "SIGINT");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    }, 20).unref();
  }`,
);

for (const [file, program, writePlugin] of [
  ["slow.py", NUMPY, () => python("slow.py", "import time", "open('slow.py.began', 'w'); time.sleep(100)")],
  ["slow.m", OCTAVE, () => octave("slow", "", "fclose(fopen('slow.m.began', 'w')); while true, end")],
])
  testWith(program)(`Ctrl-C in a trial of ${file} says only how to resume`, async () => {
    writePlugin();
    const command = spawn(process.execPath, ["--require", CTRL_C, BIN, ...lineFor(file, " --quiet").split(" ")], {
      cwd: scratch,
      env: { ...process.env, BEGAN: at(`${file}.began`) },
      detached: true,
    });
    let stderr = "";
    command.stderr.on("data", (bytes) => {
      stderr += bytes;
    });
    expect([(await once(command, "close"))[0], stderr.trim()]).toEqual([
      130,
      expect.stringMatching(/^.*interrupted.*$/),
    ]);
  });
