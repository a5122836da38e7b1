// Figures for print, and folders whose solvers or tables change, through the real command.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { spareStyle } from "../../src/report/palette.ts";
import { solvers } from "../../src/solvers/registry.ts";
import { at, cli, ROOT, rowsOf, succeed, text, write } from "../support/files.ts";
import { POPPLER, testWith } from "../support/needs.ts";

const PT = "pt --set n=64 --set mOverN=[0.3,0.6] --trials 8";
const widthOf = (pdf) =>
  (Number(/Page size: +([\d.]+)/.exec(execFileSync("pdfinfo", [at(pdf)], { encoding: "utf8" }))[1]) * 25.4) / 72;

/** The sizes of a figure's text on paper, in points. */
function pointsIn(svg) {
  const [, width, box] = / width="([\d.]+)".*? viewBox="0 0 ([\d.]+)/.exec(svg);
  return [...svg.matchAll(/font-size="([\d.]+)px"/g)].map(([, size]) => (0.75 * size * width) / box);
}

describe("--style", () => {
  test("column has text of 8 points, and a dash and a marker for each solver", () => {
    succeed(`${PT} --solvers ssamp-em,grampa-bg,ladderamp --style column --figures svg,vl --out run`);
    for (const points of pointsIn(text("run/curve.svg"))) expect(Math.abs(points - 8)).toBeLessThan(0.1);
    const encodings = JSON.parse(text("run/curve.vl.json")).concat[0].layer.map(({ encoding }) => encoding);
    for (const channel of ["strokeDash", "shape"])
      expect(new Set(encodings.find((one) => one[channel])[channel].scale.range.map(String)).size).toBe(3);
    expect(text("run/curve.svg")).not.toMatch(/Phase transition|\*/);
  });

  test("a file sets the font, title, names and lines, in report too", () => {
    write(
      "style.yaml",
      "width: 120\nfontSize: 10\ntitle: Ours & theirs\nnames: { ssamp-em: <ssAMP> }\nreferenceLines: [{ y: 0.2, label: needed }]",
    );
    succeed("report run --style style.yaml --figures svg");
    const svg = text("run/curve.svg");
    for (const points of pointsIn(svg)) expect(Math.abs(points - 10)).toBeLessThan(0.1);
    for (const words of ["Ours &amp; theirs", "&lt;ssAMP&gt;", "needed"]) expect(svg).toMatch(`>${words}<`);
  });

  testWith(POPPLER).each([
    ["column", 88],
    ["style.yaml", 120],
  ])("%s makes a PDF %d mm wide", (style, width) => {
    succeed(`report run --style ${style} --figures pdf`);
    expect(widthOf("run/curve.pdf")).toBeCloseTo(width, 1);
  });

  test.each(["nmse --trials 1", "runtime --trials 1", "hist --trials 1"])("page fits the panels of %s", (line) => {
    succeed(`${line} --set n=64 --solvers ssamp-em,efla --style page --figures svg --overwrite --out wide`);
    const [figure] = JSON.parse(text("wide/run.json")).files.filter((file) => file.endsWith(".svg"));
    for (const points of pointsIn(text("wide", figure))) expect(Math.abs(points - 8)).toBeLessThan(0.1);
  });

  const heightOf = (svg) => (Number(/ height="([\d.]+)"/.exec(text(svg))[1]) * 25.4) / 96;

  test.each([
    ["four cases", "--set n=64"],
    ["twelve panels", "--set sweep={n:\t[64,72,80]}"],
  ])("column fits the trace of %s on a page", (_, more) => {
    succeed(`nmse --trials 1 --solvers ssamp-em,efla ${more} --style column --figures svg --overwrite --out tall`);
    expect(heightOf("tall/trace.svg")).toBeLessThan(212);
    for (const points of pointsIn(text("tall/trace.svg"))) expect(Math.abs(points - 8)).toBeLessThan(0.15);
  });

  test("a file sets the height, the font, a colour and the ranges", () => {
    write("own.yaml", 'height: 55\nfont: serif\ncolours: { ssamp-em: "#f0a" }\nxRange: [0.25, 0.75]\nyRange: [0, 2]');
    succeed("report run --style own.yaml --figures svg,pdf");
    expect(heightOf("run/curve.svg")).toBeCloseTo(55, 0);
    for (const part of ['"#ff00aa"', ">2.0<", ">0.70<"]) expect(text("run/curve.svg")).toMatch(part);
    expect(text("run/curve.svg")).not.toMatch(">0.20<");
    expect(text("run/curve.pdf").match(/DejaVu\w+/g)).toEqual(expect.not.arrayContaining(["DejaVuSans"]));
    expect(text("run/curve.pdf")).toMatch("DejaVuSerif");

    copyFileSync(`${ROOT}/node_modules/dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf`, at("mine.ttf"));
    write("own.yaml", "font: mine.ttf");
    succeed("report run --style own.yaml --figures pdf");
    expect(text("run/curve.pdf")).toMatch("DejaVuSansCondensed");
    write("other.ttf", "no font");
    write("own.yaml", "font: other.ttf");
    expect(cli("report run --style own.yaml").stderr).toMatch("other.ttf: it cannot be read as a font");
  });

  test("error bars at one M/N stand apart, and the legend has a sample of each line", () => {
    succeed("report run --style column --figures svg");
    const svg = text("run/curve.svg");
    const bars = [
      ...svg.matchAll(/<line transform="translate\(([\d.]+),[\d.]+\)" x2="0" y2="-[\d.]+" stroke="#(?!eee|888)/g),
    ];
    expect(new Set(bars.map(([, x]) => Math.round(x))).size).toBe(6);
    // Besides its marker, a solid line has one piece on each side, and a dotted one has the most.
    const samples = [...svg.matchAll(/role-legend-symbol[^>]*><path[^>]* d="([^"]+)"/g)];
    expect(samples.map(([, path]) => path.match(/M/g).length)).toEqual([3, 5, 11]);
  });

  test("a faulty one is refused before any work", () => {
    write("bad.yaml", "width: 88\nfontsize: 9");
    expect(cli(`${PT} --style bad.yaml --out never`).stderr).toMatch(/bad.yaml:2.*fontSize/);
    expect(cli(`${PT} --style colum --out never`).stderr).toMatch(/expected column, page, or a file/);
    expect(existsSync(at("never"))).toBe(false);
  });

  test("a label that our font lacks gets a warning", () => {
    const drawn = (label) =>
      succeed(`${PT} --set solvers=[{name:\tssamp-em,label:\t${label}}] --figures svg --out named`).stderr;
    expect(drawn("\u63d0\u6848")).toMatch("our font lacks \u63d0\u6848");
    expect(drawn("\u041d\u0430\u0448")).not.toMatch("lacks");
  });
});

test("a series with no style of its own gets a colour and a marker unlike those in use", () => {
  const channels = (colour) => [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  const apart = (a, b) => Math.hypot(...channels(a).map((value, k) => value - channels(b)[k]));
  for (const names of [
    ["ssamp-em", "grampa-bg"],
    ["efla", "gibbs", "ssamp-oracle"],
    ["ssamp-em", "chainamp", "chainvamp", "efla"],
  ]) {
    const used = names.map((name) => solvers[name].style);
    for (const _ of [1, 2, 3]) {
      const { colour, marker } = spareStyle(used);
      expect(Math.min(...used.map((one) => apart(one.colour, colour)))).toBeGreaterThan(80);
      expect(used.map((one) => one.marker)).not.toContain(marker);
      used.push({ colour, marker });
    }
  }
});

test("renaming, reordering and adding solvers in a named folder keeps its trials, and dropping one is refused", () => {
  const nmse = (solvers) =>
    cli(
      `nmse --set n=64 --set cases=[{kOverM:\t0.1,mOverN:\t0.5}] --trials 3 --set solvers=[${solvers}] --no-plots --out kept`,
    );
  nmse("ssamp-em,chainamp");
  expect(nmse("grampa-bg,chainamp,{name:\tssamp-em,label:\tours}").stderr).toMatch("reused 6 ");
  expect(rowsOf("kept/iterations.csv").map(({ solver }) => solver)).toEqual(["grampa-bg", "chainamp", "ours"]);
  expect(nmse("chainamp")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/differs in solvers.*--reuse kept/),
  });
});

test("--no-plots keeps figures only while they show the tables", () => {
  const plugin = (gain) =>
    write(
      "mine.mjs",
      `export const solvers = { mine: { start: ({ H, y }) => ({ estimate: H.adjoint(y).map((v) => ${gain} * v), step() {} }) } };`,
    );
  const line = "nmse --plugin mine.mjs --solvers mine --set n=64 --trials 1 --out stale";
  const present = () => ["trace.pdf", "index.html"].filter((file) => existsSync(at("stale", file))).length;
  plugin(0.5);
  succeed(`${line} --figures pdf`);
  succeed(`${line} --no-plots`);
  expect(present()).toBe(2);
  plugin(0.2);
  expect(succeed(`${line} --no-plots`).stderr).toMatch("removed the figures");
  expect(present()).toBe(0);
});

test("--no-plots writes the same table.md and table.tex as a run that draws", () => {
  const line = "nmse --solvers ssamp-em --set n=64 --trials 2";
  succeed(`${line} --figures svg --out drawn`);
  succeed(`${line} --no-plots --out undrawn`);
  for (const file of ["table.md", "table.tex"]) expect(text("undrawn", file)).toBe(text("drawn", file));
  succeed(`${line} --no-plots --trials 3 --out undrawn`);
  expect(text("undrawn/table.tex")).toMatch("3 trials each");
});
