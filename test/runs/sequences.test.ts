// Whatever a user does in one folder, in whatever order, nothing finished or edited is lost, and nothing stale is shown.
import { once } from "node:events";
import { appendFileSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { at, cli, rowsOf, startCli, succeed, text, write } from "../support/files.ts";
import { contents, tables } from "../support/runs.ts";

write("small.yaml", "n: 32\nmaxIterations: 20\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]");
write(
  "mine.mjs",
  `import { readFileSync } from "node:fs";
  const gain = readFileSync("gain.txt", "utf8");
  export const solvers = { mine: { start: ({ H, y }) => ({ estimate: H.adjoint(y).map((v) => gain * v), step: () => "converged" }) } };`,
);

const lineOf = ({ seed, trials, hasPlugin }) =>
  `nmse --config small.yaml --jobs 1 --seed ${seed} --trials ${trials} --solvers ssamp-em${hasPlugin ? ",mine --plugin mine.mjs" : ""}`;

const CHANGES = {
  repeat: (run) => run,
  grow: (run) => ({ ...run, trials: run.trials + 1 }),
  shrink: (run) => ({ ...run, trials: 2 }),
  reseed: (run) => ({ ...run, seed: 3 - run.seed }),
  solvers: (run) => ({ ...run, hasPlugin: !run.hasPlugin }),
  data: (run) => ({ ...run, gain: 0.75 - run.gain }),
};
const change = fc.constantFrom(...Object.keys(CHANGES));
const action = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant("run"), change, plots: fc.boolean() }) },
  fc.record({ kind: fc.constant("kill"), change, signal: fc.constantFrom("SIGINT", "SIGKILL") }),
  fc.constant({ kind: "report" }),
  fc.constant({ kind: "export" }),
  { weight: 3, arbitrary: fc.record({ kind: fc.constant("edit"), file: fc.nat() }) },
);

const isFinished = (folder) => existsSync(at(folder, "run.json")) && JSON.parse(text(folder, "run.json")).complete;
const trialsIn = (folder) => text(folder, "trials.csv").trim().split("\n");

/** Plays the actions in `folder`. All that is kept lies below `root`. */
async function play(actions, { root, folder, flag }) {
  rmSync(at(root), { recursive: true, force: true });
  let last = { seed: 1, trials: 2, hasPlugin: true, gain: 0.5 };
  const results = [];
  const edits = [];

  const steps = {
    run({ change, plots }) {
      const run = CHANGES[change](last);
      write("gain.txt", String(run.gain));
      const { status, stderr } = cli(`${lineOf(run)} ${plots ? "--figures svg" : "--no-plots"}${flag}`);
      if (flag && stderr.includes("holds another run")) return;
      expect([status, stderr]).toEqual([0, expect.anything()]);
      const fresh = `fresh-${Object.values(run).join("-")}`;
      if (!existsSync(at(fresh))) succeed(`${lineOf(run)} --no-plots --out ${fresh}`);
      for (const [name, rows] of Object.entries(tables(fresh)))
        expect(rowsOf(folder, name).map(({ seconds: _, ...row }) => row)).toEqual(rows);
      results.push(trialsIn(folder));
      last = run;
    },
    async kill({ change, signal }) {
      const run = { ...CHANGES[change](last), trials: 3000 };
      write("gain.txt", String(run.gain));
      const size = () => statSync(at(folder, "journal.jsonl"), { throwIfNoEntry: false })?.size ?? 0;
      const before = size();
      const child = startCli(`${lineOf(run)} --no-plots${flag}`);
      const ended = once(child, "exit");
      while (size() < before + 2000 && child.exitCode === null) await sleep(5);
      child.kill(signal);
      await ended;
    },
    report: () => isFinished(folder) && succeed(`report ${folder} --figures svg,vl`),
    export: () =>
      isFinished(folder) &&
      succeed(`export ${folder} --row 1 --figures svg${last.hasPlugin ? " --plugin mine.mjs" : ""}`),
    edit({ file }) {
      const names = Object.keys(contents(folder)).filter((name) =>
        /^(trial-1\/)?[^/]*\.(tex|md|svg|vl\.json|html)$|^table.csv$/.test(name),
      );
      if (names.length === 0) return;
      const name = names[file % names.length];
      edits.push(`edit number ${edits.length} of mine`);
      // The table gains a row of its own width, so that report can still read it.
      appendFileSync(at(folder, name), name === "table.csv" ? `${edits.at(-1)},1\n` : edits.at(-1));
    },
  };

  for (const step of [{ kind: "run", change: "repeat", plots: true }, ...actions]) {
    await steps[step.kind](step);
    const finished = readdirSync(at(root), { recursive: true })
      .filter((name) => name.endsWith("trials.csv"))
      .map((name) => `${root}/${dirname(name)}`)
      .filter(isFinished)
      .map(trialsIn);
    for (const rows of results) expect(finished).toContainEqual(expect.arrayContaining(rows));
    const everything = Object.values(contents(root)).join();
    expect(edits.filter((edit) => !everything.includes(edit))).toEqual([]);
    if (flag) expect(isFinished(folder)).toBe(true);
  }
}

const SEQUENCES = Number(process.env.AMP_FD_SEQUENCES ?? 2);

test.each([
  ["a named folder", { root: "out", folder: "out", flag: " --out out" }],
  ["the default folder", { root: "results", folder: "results/local/nmse-small", flag: "" }],
])(
  "random runs, kills, reports, exports and edits in %s",
  (_, place) =>
    fc.assert(
      fc.asyncProperty(fc.array(action, { minLength: 14, maxLength: 14 }), (actions) => play(actions, place)),
      { seed: 1, numRuns: SEQUENCES, endOnFailure: true },
    ),
  60000 * SEQUENCES,
);
