import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { causeOf } from "../../src/paper/causes.ts";
import { renderPng, renderSvg } from "../../src/report/render.ts";
import { thin } from "../../src/report/thin.ts";
import { latexTable, markdownTable } from "../../src/report/typeset.ts";
import { at, cli, ROOT, rowsOf, succeed, text, write } from "../support/files.ts";

const TINY = "reproduce --only table-3,figure-11 --solvers ssamp-em,grampa-bg --trials 3 --set n=400";

beforeAll(() => succeed(`${TINY} --out paper`));

test("a reproduction sets our numbers beside the paper's, and judges none at another size", () => {
  const rows = rowsOf("paper/comparison.csv");
  const [ours] = rowsOf("paper/table-3/iterations.csv");
  expect(rows.find((row) => row.solver === "ssamp-em" && row.case === "a")).toMatchObject({
    paper: 66,
    ours: expect.closeTo(ours.mean_iterations, 1),
    verdict: "undecided",
  });
  expect(rows.filter((row) => row.kind === "number")).toHaveLength(24);
  expect(text("paper/index.html")).not.toMatch(/(src|href)="(?!data:|#)/);
});

test("verdicts follow the tables, and the page leads with what does not hold", () => {
  cpSync(at("paper"), at("edited"), { recursive: true });
  const verdictWith = (grampa) => {
    const rows = rowsOf("paper/table-3/trials.csv").map((row) => ({
      ...row,
      iterations_to_target: row.solver === "ssamp-em" ? 20 : grampa + row.trial,
    }));
    write("edited/table-3/trials.csv", [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"));
    succeed("report edited --figures svg");
    return rowsOf("edited/comparison.csv").find(({ subject }) => /fewer iterations than GrAMPA/.test(subject)).verdict;
  };
  expect([40, 19, 10].map(verdictWith)).toEqual(["holds", "undecided", "does not hold"]);
  expect(text("edited/index.html").split("<h2")[1]).toMatch(/^>What does not hold.*fewer iterations than GrAMPA-BG/s);
});

test("report redraws the same bytes from the tables alone", () => {
  const files = ["trace.svg", "trace.png", "table.md", "index.html"].map((file) => at("paper/table-3", file));
  const before = files.map((file) => readFileSync(file, "base64"));
  for (const file of [...files, at("paper/table-3/journal.jsonl")]) rmSync(file);
  succeed("report paper/table-3");
  expect(files.map((file) => readFileSync(file, "base64"))).toEqual(before);
});

test("the command on the page repeats the run", () => {
  const [, command] = /<pre>amp-fd (.*)<\/pre>/.exec(text("paper/figure-11/index.html"));
  succeed(`${command} --no-plots`, { cwd: at("paper/figure-11") });
  expect(text("paper/figure-11/again/density.csv")).toBe(text("paper/figure-11/density.csv"));
});

test("so does that of a reproduction, from its run.json", () => {
  const [, command] = /<pre>amp-fd (.*)<\/pre>/.exec(text("paper/index.html"));
  expect(command).toBe("reproduce --config run.json --out again");
  succeed(`${command} --no-plots`, { cwd: at("paper") });
  expect(text("paper/again/comparison.csv")).toBe(text("paper/comparison.csv"));
  expect(cli("pt --config paper/run.json").stderr).toMatch(/is for "amp-fd reproduce"/);
});

test("a reproduction can be sharded", () => {
  for (const i of [1, 2]) succeed(`${TINY} --shard ${i}/2 --out shards/${i}`);
  expect(cli("report shards/1").stderr).toMatch(/one shard/);
  succeed("merge shards/1 shards/2 --out merged --no-plots");
  expect(text("merged/comparison.csv")).toBe(text("paper/comparison.csv"));
});

test("the committed results redraw whole, hold no probe, and give a cause for each failure", () => {
  cpSync(`${ROOT}/results`, at("committed"), { recursive: true, filter: (path) => !path.includes("results/local") });
  const figures = readdirSync(at("committed"), { recursive: true }).filter((name) => name.endsWith(".svg"));
  for (const name of [...figures, "comparison.csv"]) rmSync(at("committed", name));
  expect(succeed("report committed --quiet").stderr).toBe("");
  expect(figures).toContain("figure-13/tracks.svg");
  for (const name of [...figures, "comparison.csv"])
    expect(text("committed", name)).toBe(readFileSync(`${ROOT}/results/${name}`, "utf8"));
  expect(text("committed/index.html")).toMatch(
    /id="figure-13".*alt="figure-13\/tracks.png".*GrAMPA-BG is the slowest/s,
  );
  expect(rowsOf("committed/figure-13/tracks.csv").filter(({ observed }) => observed !== "NaN")).toEqual([]);
  const failed = rowsOf("committed/comparison.csv").filter(({ verdict }) => verdict === "does not hold");
  expect(failed.filter((row) => !causeOf(row))).toEqual([]);
});

test("a part that has lost a table is kept, and one that is gone is refused by name", () => {
  cpSync(at("paper"), at("damaged"), { recursive: true });
  rmSync(at("damaged/table-3/iterations.csv"));
  expect(succeed("report damaged").stderr).toMatch(/table-3 cannot be redrawn.*iterations.csv/);
  expect(cli("report damaged/table-3")).toMatchObject({ status: 2, stderr: expect.stringMatching(/iterations.csv/) });
  const page = text("damaged/index.html");
  rmSync(at("damaged/figure-11"), { recursive: true });
  expect(cli("report damaged")).toMatchObject({ status: 2, stderr: expect.stringMatching(/figure-11 can be neither/) });
  expect([text("damaged/comparison.csv"), text("damaged/index.html")]).toEqual([text("paper/comparison.csv"), page]);
});

describe("labels that are also the names of an object's methods are drawn", () => {
  const NAMES = ["constructor", "toString", "__proto__"];
  const track = Array.from(
    { length: 40 },
    (_, i) => `${i < 20 ? "chrconstructor" : "valueOf"},${i + 1},${NAMES.map((_, k) => Math.sin(i * i + k))}`,
  );
  write("names.csv", [`chrom,pos,${NAMES}`, ...track].join("\n"));
  const labelled = (entry) => JSON.stringify(NAMES.map((label) => ({ ...entry, label })));
  const solvers = `--set maxIterations=30 --set solvers=${labelled({ name: "tvamp-condat" })}`;
  const small = "--trials 3 --set n=64";

  test.each([
    ["curve", `pt ${small} ${solvers}`],
    ["curve", `pt ${small} --solvers chainamp --set mOverN=0.5 --set matrix=${labelled({ type: "dct" })}`],
    ["trace", `nmse ${small} ${solvers}`],
    ["tracks", `snp ${solvers}`],
    ["tracks", "segment names.csv"],
  ])("%s of %s", (figure, line) => {
    expect(succeed(`${line} --out names --overwrite --quiet`).stderr).toBe("");
    for (const name of NAMES) expect(text(`names/${figure}.svg`)).toMatch(new RegExp(`>${name}[<,]`));
  });
});

test("a figure that Vega cannot draw is an error, and not a blank", async () => {
  const spec = { data: { values: [{}] }, mark: "point", transform: [{ calculate: "datum.a.b.c", as: "d" }] };
  await expect(renderSvg(spec)).rejects.toThrow(/undefined/);
});

test("thinning keeps every spike", () => {
  const values = Float64Array.from({ length: 1e5 }, (_, i) => Math.sin(i));
  values[12345] = 9;
  values[77777] = -9;
  const kept = thin(values, 100);
  expect(kept.length).toBeLessThanOrEqual(400);
  expect(kept).toEqual(expect.arrayContaining([0, 12345, 77777, 99999]));
});

test("PNG text comes from the bundled font, with system fonts off", () => {
  const image = (label) =>
    renderPng(
      `<svg xmlns="http://www.w3.org/2000/svg" width="60" height="20"><text y="15" font-family="Unknown">${label}</text></svg>`,
    ).toString("base64");
  expect(new Set(["", "λ", "Δ"].map(image)).size).toBe(3);
});

test("labels stay text in Markdown and LaTeX", () => {
  const rows = [{ solver: "a_b|<i>&\\x%", time: "∞" }];
  expect(markdownTable({ caption: [], rows })).toContain("| a\\_b\\|\\<i\\>\\&\\\\x% | ∞ |");
  expect(latexTable({ caption: [], rows })).toContain(
    "a\\_b\\textbar{}\\textless{}i\\textgreater{}\\&\\textbackslash{}x\\% & $\\infty$",
  );
});
