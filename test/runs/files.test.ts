// A run never costs its user a file.
import { spawnSync } from "node:child_process";
import {
  closeSync,
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { at, BIN, cli, ROOT, scratch, succeed, text, write } from "../support/files.ts";

cpSync(`${ROOT}/test/fixtures/runs/inputs`, scratch, { recursive: true });
const TRACK = text("simulated-tracks.csv");
const GRID = "pt --config grid.yaml";

let folders = 0;
function holding(name, contents, folder = `folder-${++folders}`) {
  mkdirSync(at(folder), { recursive: true });
  write(`${folder}/${name}`, contents);
  return folder;
}

test.each([
  ["tracks.csv", TRACK, "segment tracks.csv"],
  ["index.html", TRACK, "segment index.html"],
  ["summary.csv", TRACK, "snp --data summary.csv"],
  ["estimate.csv", text("simulated-y.csv"), "recover --matrix ../simulated-H.csv --measurements estimate.csv"],
  ["run.json", '{"n": 64}', "pt --config run.json"],
  ["journal.jsonl", '{"n": 64}', "pt --config journal.jsonl"],
])("%s is not replaced while it is being read, even with --overwrite", (name, contents, line) => {
  const folder = holding(name, contents);
  const { status, stderr } = cli(`${line} --out . --overwrite`, { cwd: at(folder) });
  expect([status, stderr]).toEqual([2, expect.stringMatching(`${name} is this run's (input|config)`)]);
  expect([readdirSync(at(folder)), text(folder, name)]).toEqual([[name], contents]);
});

test("nor is an input that comes by a link, by standard input, or from the run that is replaced", () => {
  const folder = holding("tracks.csv", TRACK);
  symlinkSync(at(folder, "tracks.csv"), at("soft.csv"));
  linkSync(at(folder, "tracks.csv"), at("hard.csv"));
  const descriptor = openSync(at(folder, "tracks.csv"), "r");
  for (const source of ["soft.csv", "hard.csv", "-"])
    expect(cli(`segment ${source} --out ${folder} --overwrite`, { stdio: [descriptor] }).stderr).toMatch(
      /this run's input/,
    );
  closeSync(descriptor);

  succeed(`${GRID} --out earlier --no-plots`);
  write("earlier/curve.csv", TRACK);
  expect(cli("segment earlier/curve.csv --out earlier --overwrite").stderr).toMatch(/this run's input/);
});

test.each(["journal.jsonl", "run.json", "curve.svg", "grid.png", "index.html"])(
  "a user's %s is replaced only with --overwrite",
  (name) => {
    const folder = holding(name, "precious");
    const { status, stderr } = cli(`${GRID} --out ${folder}`);
    expect([status, stderr, text(folder, name)]).toEqual([
      2,
      expect.stringMatching(`${name}[^]*--overwrite`),
      "precious",
    ]);
    succeed(`${GRID} --out ${folder} --overwrite`);
    expect(text(folder, name)).not.toBe("precious");
  },
);

test("that holds in the default folder, in a run folder, and for report", () => {
  holding("curve.csv", "precious", "results/local/pt-grid");
  expect(cli(GRID).stderr).toMatch(/already holds curve.csv/);

  succeed(`${GRID} --out run --no-plots`);
  for (const name of ["curve.png", "curve.csv.partial"]) write(`run/${name}`, "precious");
  for (const line of [`${GRID} --out run`, "report run"]) expect(cli(line).stderr).toMatch(/already holds curve.png/);
  succeed(`${GRID} --out run --no-plots --overwrite`);
  expect([text("run/curve.png"), text("run/curve.csv.partial")]).toEqual(["precious", "precious"]);
  succeed("report run --overwrite");
  succeed("report run");
});

test("a run with no journal leaves a user's alone", () => {
  const folder = holding("journal.jsonl", "precious");
  succeed(`segment simulated-tracks.csv --out ${folder} --overwrite --no-plots`);
  expect(text(folder, "journal.jsonl")).toBe("precious");
});

test.each([
  [GRID, "curve.svg"],
  ["reproduce --only figure-11 --set n=256 --solvers ssamp-em", "figure-11/density.svg"],
])("%s with --no-plots keeps its figures, and says when they fall behind", (line, figure) => {
  rmSync(at("drawn"), { recursive: true, force: true });
  const drawn = () => [figure, "index.html"].map((name) => existsSync(at("drawn", name)));
  succeed(`${line} --trials 2 --out drawn`);
  expect(succeed(`${line} --trials 2 --out drawn --no-plots`).stderr).not.toMatch(/older/);
  expect(succeed(`${line} --trials 3 --out drawn --no-plots`).stderr).toMatch(/figures in drawn are older/);
  expect(drawn()).toEqual([true, true]);
  // Another run's figures would mislead.
  succeed(`${line} --trials 2 --seed 9 --out drawn --no-plots --overwrite`);
  expect(drawn()).toEqual([false, false]);
});

test("a table that does not fit on the disk is an error, and not a table cut short", () => {
  write("long.csv", Array.from({ length: 2000 }, (_, k) => Math.floor(k / 500) + Math.sin(k * k) / 9).join("\n"));
  const line = `ulimit -f 16; exec "$0" "$1" segment long.csv --no-plots --out cramped`;
  const { status, stderr } = spawnSync("sh", ["-c", line, process.execPath, BIN], { cwd: scratch, encoding: "utf8" });
  expect([status, stderr]).toEqual([2, expect.stringMatching("no room to write")]);
  expect(readdirSync(at("cramped")).filter((name) => name.startsWith("tracks.csv"))).toEqual([]);
});

test("a rename that Windows refuses for a moment is tried again", () => {
  const scanner = write(
    "scanner.cjs",
    `const fs = require("node:fs");
    const rename = fs.renameSync;
    let calls = 0;
    fs.renameSync = (from, to) => {
      if (++calls % 3 > 0) throw Object.assign(new Error("operation not permitted"), { code: "EPERM" });
      rename(from, to);
    };
    process.on("exit", () => console.error(calls, "renames"));`,
  );
  const { stderr } = succeed(`${GRID} --no-plots --out scanned`, { env: { NODE_OPTIONS: `--require ${scanner}` } });
  expect(stderr).toMatch(/^\d\d+ renames/m);
  expect(text("scanned/curve.csv")).toMatch(/^solver,/);
});
