import { spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Starts peer.py on one thread, with OpenBLAS free to pick its best kernels, and checks it against the golden numbers. */
export async function startPeer() {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("OPENBLAS_")));
  const python = spawn(process.env.PYTHON ?? "python3", [here("peer.py")], {
    env: { ...env, OMP_NUM_THREADS: "1" },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const answers = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
  const ask = async (...request) => {
    python.stdin.write(`${JSON.stringify(request)}\n`);
    const { value } = await answers.next();
    if (value === undefined) throw new Error("the peer needs Python 3 with NumPy; PYTHON names the interpreter");
    return JSON.parse(value);
  };
  const error = await ask("golden", here("../../test/golden"));
  if (!(error < 1e-9)) throw new Error(`the peer is ${error} away from the golden numbers`);
  return {
    ask,
    stop: () => python.stdin.end(),
    /** Hands the peer this very instance. */
    async load({ H, y }) {
      const folder = mkdtempSync(join(tmpdir(), "bench-"));
      const file = openSync(join(folder, "instance"), "w");
      const row = new Float64Array(H.cols);
      for (let j = 0; j < H.rows; j++) {
        H.row(j, row);
        writeFileSync(file, row);
      }
      writeFileSync(file, y);
      closeSync(file);
      await ask("load", join(folder, "instance"), H.rows, H.cols);
      rmSync(folder, { recursive: true });
    },
  };
}
