// No run destroys another, and no edit by hand is lost.
import { once } from "node:events";
import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { at, cli, ROOT, rowsOf, startCli, succeed, text, write } from "../support/files.ts";
import { contents, tables } from "../support/runs.ts";

const steps = (place) =>
  Array.from({ length: 200 }, (_, k) => (k < place ? 0 : 1) + Math.sin(k * k + 1) / 9).join("\n");
write("a.csv", steps(60));
write("b.csv", steps(140));

const NMSE = 'nmse --solvers ssamp-em --set n=64 --set cases=[{"kOverM":0.1,"mOverN":0.5}]';
const PT = "pt --solvers ssamp-em --set n=64 --set mOverN=0.5 --no-plots";
const EARLIER = "results/local/earlier";
const movedTo = ({ stderr }) => /moved the earlier run in \S+ to (\S+)/.exec(stderr)?.[1];
const copyOf = ({ stderr }, name) => RegExp(`\\S+/kept/${name}-\\S+?Z(-\\d+)?`).exec(stderr)?.[0];

beforeEach(() => {
  for (const folder of ["results", "out"]) rmSync(at(folder), { recursive: true, force: true });
});

/** Starts a run beside a finished one, and returns once it has stored some trials. */
async function underWay(line, folder) {
  const size = () => statSync(at(folder, "journal.jsonl"), { throwIfNoEntry: false })?.size ?? 0;
  const child = startCli(`${line} --jobs 1`);
  const until = async (isSo) => {
    while (!isSo() && child.exitCode === null) await sleep(5);
  };
  await until(() => existsSync(at(folder, ".next-run/run.json")));
  const before = size();
  await until(() => size() > before + 5000);
  expect(child.exitCode).toBeNull();
  return child;
}

async function interrupt(line, folder, signal = "SIGINT") {
  const child = await underWay(line, folder);
  child.kill(signal);
  await once(child, "exit");
}

describe("the default folder", () => {
  test("holds the latest run, and the one before moves aside whole", () => {
    succeed("segment a.csv --no-plots");
    write("results/local/segment/my-notes.txt", "about a");
    const first = contents("results/local/segment");
    const aside = movedTo(succeed("segment b.csv --no-plots"));
    expect(aside).toMatch(/^results\/local\/earlier\/segment-\d{4}-\d\d-\d\dT\d{6}Z$/);
    expect(contents(aside)).toEqual(first);
    expect(rowsOf("results/local/segment/segments.seg").map((row) => row["num.mark"])).toEqual([140, 60]);
    expect(readdirSync(at("results/local/segment"))).not.toContain("my-notes.txt");
    succeed(`report ${aside} --figures svg`);
  });

  test("keeps a run that is repeated or grows, and reuses the trials of every run that has moved aside", () => {
    for (const flags of ["--trials 3", "--trials 3", "--trials 4"]) succeed(`${NMSE} --no-plots ${flags}`);
    expect(existsSync(at(EARLIER))).toBe(false);
    for (const seed of [2, 3]) succeed(`${NMSE} --no-plots --trials 4 --seed ${seed}`);
    expect(succeed(`${NMSE} --no-plots --trials 5`).stderr).toMatch("reused 4 finished");
    expect(readdirSync(at(EARLIER))).toHaveLength(3);
    const afresh = succeed(`${NMSE} --no-plots --trials 4 --seed 2 --overwrite`);
    expect([afresh.stderr.includes("reused"), rowsOf(movedTo(afresh), "trials.csv").length]).toEqual([false, 5]);
  });

  test("does so for a reproduction and its parts", () => {
    const line = "reproduce --only figure-11 --set n=256 --solvers ssamp-em --trials 2 --no-plots";
    succeed(line);
    const first = contents("results/local/reproduce-quick");
    expect(contents(movedTo(succeed(`${line} --seed 2`)))).toEqual(first);
    expect(succeed(line).stderr).toMatch(/reused \d+ finished/);
  });

  test("keeps its shards, and an input that lies in it", () => {
    succeed(`${PT} --trials 4 --seed 2`);
    for (const shard of ["1/2", "2/2"]) succeed(`${PT} --trials 4 --shard ${shard}`);
    const merged = succeed("merge results/local/pt --no-plots");
    expect(merged.stderr).not.toMatch("lacked");
    expect(JSON.parse(text(movedTo(merged), "run.json")).config.seed).toBe(2);

    succeed("segment a.csv --no-plots");
    write("results/local/segment/mine.csv", steps(99));
    succeed("segment results/local/segment/mine.csv --no-plots");
    expect(text("results/local/segment/mine.csv")).toBe(steps(99));
  });

  test("moves aside results that the same command now replaces", () => {
    succeed(`${NMSE} --no-plots --trials 2 --out out`);
    succeed(`${NMSE} --no-plots --trials 2 --seed 2`);
    const compare = "compare out results/local/nmse --no-plots";
    succeed(compare);
    const first = text("results/local/compare/comparison.csv");
    expect(movedTo(succeed(compare))).toBeUndefined();
    succeed(`${NMSE} --no-plots --trials 2 --seed 3`);
    expect(text(movedTo(succeed(compare)), "comparison.csv")).toBe(first);
    expect(text("results/local/compare/comparison.csv")).not.toBe(first);
  });
});

describe("a run that does not finish", () => {
  test.each(["SIGINT", "SIGKILL"])("leaves the last tables usable, after %s", async (signal) => {
    succeed(`${PT} --trials 10 --out out`);
    const before = tables("out");
    await interrupt(`${PT} --trials 100000 --out out`, "out", signal);
    succeed("report out --figures svg");
    succeed("export out --row 1 --figures svg");
    expect(succeed(`${PT} --trials 10 --out out`).stderr).toMatch("reused 10 finished");
    expect(tables("out")).toEqual(before);
    expect(succeed(`${PT} --trials 20 --out out`).stderr).toMatch("reused 20 finished");
  });

  test("lets report and export work while it is still running", async () => {
    succeed(`${PT} --trials 10 --out out`);
    const child = await underWay(`${PT} --trials 100000 --out out`, "out");
    const statuses = ["report out --figures svg", "export out --row 1 --figures svg"].map((line) => cli(line).status);
    child.kill("SIGKILL");
    expect([statuses, child.exitCode]).toEqual([[0, 0], null]);
  });

  test("waits for a report to end before it writes its tables", async () => {
    succeed(`${PT} --trials 10 --out out`);
    const lock = write("out/.writing.1.1.elsewhere", "");
    const child = startCli(`${PT} --trials 12 --out out`);
    while (!existsSync(at("out/.next-run/trials.csv")) && child.exitCode === null) await sleep(5);
    await sleep(300);
    expect(rowsOf("out/trials.csv")).toHaveLength(10);
    rmSync(lock);
    expect([(await once(child, "exit"))[0], rowsOf("out/trials.csv").length]).toEqual([0, 12]);
  });

  test("leaves them even if it was to overwrite them, and resumes without that flag", async () => {
    succeed(`${PT} --trials 4 --out out`);
    const before = tables("out");
    await interrupt(`${PT} --trials 600 --seed 2 --out out --overwrite`, "out");
    expect(tables("out")).toEqual(before);
    succeed("report out --figures svg");
    expect(succeed(`${PT} --trials 600 --seed 2 --out out`).stderr).toMatch(/reused \d+ finished/);
    expect([rowsOf("out/trials.csv").length, existsSync(at("out/curve.svg"))]).toEqual([600, false]);
  });

  test("leaves them when its plug-in fails", () => {
    const plugin = (step) =>
      write(
        "mine.mjs",
        `export const solvers = { mine: { start: ({ H }) => ({ estimate: new Float64Array(H.cols), step() { ${step} } }) } };`,
      );
    const line = `${NMSE} --plugin mine.mjs --solvers ssamp-em,mine --trials 2 --no-plots --out out`;
    plugin("");
    succeed(line);
    const before = tables("out");
    plugin('throw new Error("a slip");');
    expect(cli(line)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/a slip.*out keeps its earlier results/s),
    });
    expect(tables("out")).toEqual(before);
  });
});

describe("an exported trial", () => {
  test("goes with its run, and may be exported again", () => {
    succeed(`${NMSE} --trials 2 --no-plots`);
    for (const _ of [1, 2]) expect(succeed("export results/local/nmse --row 1 --figures svg").stderr).toBe("");
    const aside = movedTo(succeed(`${NMSE} --trials 2 --no-plots --seed 2`));
    expect([aside, "results/local/nmse"].map((folder) => existsSync(at(folder, "trial-1")))).toEqual([true, false]);
    succeed("export results/local/nmse --row 1 --figures svg");
  });

  test("stays through a repeat, is put away when the rows change, and keeps its edits", () => {
    const line = `${NMSE} --no-plots --out out --trials`;
    succeed(`${line} 2`);
    succeed("export out --row 1 --figures svg");
    write("out/trial-1/trial.svg", "retouched");
    succeed(`${line} 2`);
    expect(text(copyOf(succeed("export out --row 1 --figures svg"), "trial.svg"))).toBe("retouched");
    const exported = contents("out/trial-1");
    expect(contents(copyOf(succeed(`${line} 3`), "trial-1"))).toEqual(exported);
    expect(existsSync(at("out/trial-1"))).toBe(false);
  });
});

describe("a file that the user has edited", () => {
  const line = `${NMSE} --out out --figures svg --trials`;

  test("stays while the results do, and is copied, with a warning, when they change", () => {
    succeed(`${line} 2`);
    appendFileSync(at("out/table.tex"), "% my caption\n");
    const edited = text("out/table.tex");
    for (const again of ["report out --figures svg", `${line} 2`]) {
      expect(succeed(again).stderr).toMatch("out/table.tex stays as you edited it");
      expect(text("out/table.tex")).toBe(edited);
    }
    expect(text(copyOf(succeed(`${line} 3 --quiet`), "table.tex"))).toBe(edited);
    expect([text("out/table.tex").includes("my caption"), readdirSync(at("out/kept")).length]).toEqual([false, 1]);
  });

  test("is always renewed if it is a table", () => {
    succeed("segment a.csv --no-plots --out out");
    const written = text("out/segments.seg");
    appendFileSync(at("out/segments.seg"), "curated\n");
    expect(text(copyOf(succeed("segment a.csv --no-plots --out out --quiet"), "segments.seg"))).toBe(
      `${written}curated\n`,
    );
    expect(text("out/segments.seg")).toBe(written);
  });

  test("is copied before it is removed, and goes with no copy under --overwrite", () => {
    succeed(`${NMSE} --out out --trials 2`);
    write("out/trace.png", "retouched");
    expect(text(copyOf(succeed(`${line} 3`), "trace.png"))).toBe("retouched");
    expect(existsSync(at("out/trace.png"))).toBe(false);
    write("out/trace.svg", "retouched");
    succeed("report out --figures svg --overwrite");
    expect([text("out/trace.svg").startsWith("<svg"), readdirSync(at("out/kept")).length]).toEqual([true, 1]);
  });

  test("cannot be told in a folder that has no digests, so all that would change is copied", () => {
    mkdirSync(at("out"));
    cpSync(`${ROOT}/test/fixtures/runs/0.3.0/finished/nmse`, at("out"), { recursive: true });
    const manifest = JSON.parse(text("out/run.json"));
    write("out/run.json", JSON.stringify({ ...manifest, files: [...manifest.files, "table.tex"] }));
    write("out/table.tex", "my own");
    expect(succeed("report out --figures svg").stderr).toMatch("out/kept has copies");
    expect(Object.values(contents("out/kept"))).toContain("my own");
  });
});

test("a figure that report made survives a repeat, and is put away when it shows older tables", () => {
  const line = `${NMSE} --out out --figures svg --trials`;
  succeed(`${line} 2`);
  const plain = text("out/trace.svg");
  succeed("report out --figures svg,pdf --style column");
  const made = contents("out");
  expect(made["trace.svg"]).not.toBe(plain);
  succeed(`${line} 2`);
  expect(contents("out")).toMatchObject({ "trace.svg": made["trace.svg"], "trace.pdf": made["trace.pdf"] });

  succeed(`${NMSE} --out out --no-plots --trials 3`);
  const { stderr } = succeed(`${line} 3`);
  expect(stderr).toMatch(/trace.svg, which amp-fd report made.*trace.pdf, which amp-fd report made/s);
  expect(Object.values(contents("out/kept"))).toEqual([made["trace.pdf"], made["trace.svg"]]);
  expect(existsSync(at("out/trace.pdf"))).toBe(false);
});

test.each([
  ["signal", (k) => Array.from({ length: 100 }, (_, i) => Math.floor(i / (30 + k))).join("\n"), "{mOverN: 0.3}"],
  [
    "matrix",
    (k) =>
      Array.from({ length: 30 }, (_, j) =>
        Array.from({ length: 60 }, (_, i) => Math.sin(k + (60 * j + i) ** 2)).join(" "),
      ).join("\n"),
    "{kOverM: 0.1, mOverN: 0.5}",
  ],
])("a changed %s file is other data", (key, numbers, place) => {
  write("own.yaml", `${key}: {type: file, path: own.txt}\ncases: [${place}]\nsolvers: [ssamp-em]\ntrials: 2`);
  write("own.txt", numbers(0));
  const line = "nmse --config own.yaml --no-plots";
  for (const out of ["", " --out out"]) succeed(line + out);
  const before = tables("out");
  write("own.txt", numbers(1));
  expect(cli(`${line} --out out`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/other data, since \S+own.txt has changed; [^\n]*replace it\n$/),
  });
  expect([tables("out"), tables(movedTo(succeed(line)))]).toEqual([before, before]);
});
