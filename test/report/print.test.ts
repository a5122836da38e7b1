// Figures and tables for LaTeX, checked with Poppler and pdfLaTeX.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { at, cli, scratch, succeed, write } from "../support/files.ts";
import { PDFLATEX, POPPLER, testWith } from "../support/needs.ts";

const LABELS = ["\u03bb=0.1 \u03a9\u2080 \u0391\u03bf", "M\u00fcller \u0158 \u2113\u2081 & 50%", "\u0416\u5b57"];
write(
  "greek.json",
  JSON.stringify({
    n: 64,
    trials: 2,
    cases: [{ kOverM: 0.1, mOverN: 0.5 }],
    solvers: LABELS.map((label) => ({ name: "chainamp", label })),
  }),
);
const images = (folder) =>
  readdirSync(at(folder))
    .filter((name) => name.startsWith("trace.") && !name.endsWith(".csv"))
    .sort();
beforeAll(() => succeed("nmse --config greek.json --figures pdf --out greek"));

test("--figures picks the formats, in a report too", () => {
  expect(images("greek")).toEqual(["trace.pdf"]);
  const before = readFileSync(at("greek/trace.pdf"));
  succeed("report greek --figures svg,pdf");
  expect([images("greek"), readFileSync(at("greek/trace.pdf")).equals(before)]).toEqual([
    ["trace.pdf", "trace.svg"],
    true,
  ]);
  expect(cli("report greek --figures eps")).toMatchObject({ status: 2, stderr: expect.stringMatching(/svg,png,pdf/) });
});

const tool = (line) => execFileSync(line.split(" ")[0], line.split(" ").slice(1), { cwd: scratch, encoding: "utf8" });

describe("in print", () => {
  testWith(POPPLER)("a PDF is vectors and text, with its fonts embedded", () => {
    const body = (listing) => listing.trim().split("\n").slice(2);
    expect(body(tool("pdffonts greek/trace.pdf"))).toEqual(
      [0, 1].map(() => expect.stringMatching(/DejaVuSans.* yes yes yes/)),
    );
    expect(body(tool("pdfimages -list greek/trace.pdf"))).toEqual([]);
    expect(tool("pdftotext greek/trace.pdf -")).toContain("\u03bb=0.1");
  });

  testWith(PDFLATEX, POPPLER)("the table and the figure compile with no package but graphicx", () => {
    write(
      "paper.tex",
      String.raw`\documentclass{article}\usepackage{graphicx}\begin{document}\input{greek/table.tex}\newpage\includegraphics{greek/trace.pdf}\end{document}`,
    );
    tool("pdflatex -halt-on-error -interaction=nonstopmode paper.tex");
    const table = tool("pdftotext -l 1 paper.pdf -");
    for (const part of ["\u03bb=0.1", "& 50%", "U+0416U+5B57"]) expect(table).toContain(part);
  });
});
