import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { startWarm } from "./warm.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "bin/amp-fd.js");

/** A folder for one test file, removed after it. */
export const scratch = mkdtempSync(join(tmpdir(), "amp-fd-test-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

export const at = (...parts) => join(scratch, ...parts);
export const text = (...parts) => readFileSync(at(...parts), "utf8");

export function write(name, contents) {
  writeFileSync(at(name), contents);
  return at(name);
}

/** A result table, read by a library rather than by our own reader. */
export const rowsOf = (...parts) =>
  parse(text(...parts), { columns: true, cast: true, delimiter: parts.at(-1).endsWith(".seg") ? "\t" : "," });

const words = (line) => (Array.isArray(line) ? line : line.split(" "));

/** For a line whose test is about the process itself: what it loads, or what its threads and children print. */
export const FRESH = {};

/** Runs the real command in the scratch folder. It gets a process of its own if there are options for one. */
export function cli(line, options) {
  if (options)
    return spawnSync(process.execPath, [BIN, ...words(line)], { cwd: scratch, encoding: "utf8", ...options });
  perWorker.warm ??= startWarm();
  const answer = perWorker.warm.run(words(line), scratch);
  if (answer) return answer;
  // The shared process has died. If this line was the cause, it shows that in a process of its own.
  perWorker.warm = undefined;
  return cli(line, FRESH);
}
export const startCli = (line) => spawn(process.execPath, [BIN, ...words(line)], { cwd: scratch, stdio: "ignore" });

export function succeed(line, options) {
  const run = cli(line, options);
  if (run.status !== 0) throw new Error(`amp-fd ${line} exited ${run.status}:\n${run.stderr}`);
  return run;
}

export const DATA = process.env.AMP_FD_DATA ?? join(ROOT, "../shared/data");

/** Tests on the real tracks, which are not ours to redistribute. CI has to have them. */
export function describeRealData(name, tests) {
  if (existsSync(DATA) || process.env.CI) return describe(name, tests);
  process.stderr.write(`Skipping "${name}": no real tracks in ${DATA}; AMP_FD_DATA names their folder.\n`);
  return describe.skip(name, tests);
}
