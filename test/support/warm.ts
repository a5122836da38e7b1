import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** A process that runs the command's lines, as `warm-server.mjs` describes, until this one ends. Named pipes let a test wait for it without await. */
export function startWarm() {
  const folder = mkdtempSync(join(tmpdir(), "amp-fd-pipes-"));
  const pipes = ["requests", "answers"].map((name) => join(folder, name));
  execFileSync("mkfifo", pipes);
  const server = fileURLToPath(new URL("warm-server.mjs", import.meta.url));
  spawn("sh", ["-c", 'exec "$0" --max-semi-space-size=32 "$1" <"$2" 3>"$3"', process.execPath, server, ...pipes], {
    stdio: "ignore",
  }).unref();
  const [requests, answers] = [openSync(pipes[0], "w"), openSync(pipes[1], "r")];
  rmSync(folder, { recursive: true });
  return {
    /** Returns nothing if the process ends before it answers. */
    run(words, cwd) {
      writeSync(requests, `${JSON.stringify({ words, cwd })}\n`);
      const pieces = [];
      while (pieces.at(-1)?.at(-1) !== 10) {
        const piece = Buffer.alloc(1 << 16);
        const count = readSync(answers, piece);
        if (count === 0) return undefined;
        pieces.push(piece.subarray(0, count));
      }
      return JSON.parse(Buffer.concat(pieces).toString());
    },
  };
}
