// What a shell script can rely on, however a command ends.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { text as readAll } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { at, BIN, cli, FRESH, scratch } from "../support/files.ts";

const shell = (script) =>
  spawnSync("bash", ["-o", "pipefail", "-c", `amp() { "${process.execPath}" "${BIN}" "$@"; }; ${script}`], {
    cwd: scratch,
    encoding: "utf8",
  });

test.each([
  ["pt --json --trails 3", /unknown option '--trails'/],
  ["pt --jobs 0 --json", /--jobs.*whole number/],
  ["report --json", /missing required argument/],
  ["nonsense --json", /unknown command/],
  ["pt --json --set n=1", /at least 2/],
])("%s prints a document", (line, cause) => {
  const { status, stdout } = cli(line, FRESH);
  expect([status, JSON.parse(stdout)]).toEqual([2, { ok: false, error: expect.stringMatching(cause) }]);
});

test.each([
  [
    "during its trials",
    "pt --trials 500 --out long",
    async () => {
      while (!existsSync(at("long/journal.jsonl"))) await sleep(5);
    },
  ],
  // More than a pipe holds, so the write ends only once the command is reading.
  [
    "while it waits for input",
    "segment -",
    (child) => new Promise((read) => child.stdin.write("1\n".repeat(1e6), read)),
  ],
])("so does a run interrupted %s", async (_when, line, isReady) => {
  const child = spawn(process.execPath, [BIN, ...line.split(" "), "--json"], {
    cwd: scratch,
    stdio: ["pipe", "pipe", "ignore"],
  });
  await isReady(child);
  child.kill("SIGINT");
  const [stdout, [code]] = await Promise.all([readAll(child.stdout), once(child, "exit")]);
  expect([code, JSON.parse(stdout)]).toMatchObject([130, { ok: false, interrupted: true }]);
});

test.each(["solvers", "--help", "pt --dry-run --json"])("%s into a full device is not a success", (line) => {
  expect(shell(`amp ${line} >/dev/full`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: cannot write to standard output/),
  });
});

test("a reader that stops early is no error", () => {
  expect(shell("amp solvers | true")).toMatchObject({ status: 0, stderr: "" });
});
