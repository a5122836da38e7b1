// Tables as Markdown and LaTeX. Every cell stays plain text.
import { type Field, formatCell, type Row, type Sheet } from "../io/tables.ts";

function cells(rows: Row[], text: (cell: Field) => string): string[][] {
  const columns = Object.keys(rows[0]);
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))].map((line) => line.map(text));
}

const markdownText = (cell: Field): string =>
  formatCell(cell)
    .replace(/\s+/g, " ")
    .replace(/[\\`*_[\]<>|&~$]/g, "\\$&");

export function markdownTable({ caption, rows }: Sheet): string {
  const [header, ...body] = cells(rows, markdownText);
  const lines = [header, header.map((_, i) => (i === 0 ? "---" : "---:")), ...body].map(
    (line) => `| ${line.join(" | ")} |`,
  );
  return [...lines, "", ...caption.map(markdownText), ""].join("\n");
}

const LATEX: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
};

const GREEK =
  "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon varphi chi psi omega";
/** LaTeX names only the capitals that differ from Latin ones. */
const GREEK_CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega";
const mathsOf = (names: string, first: number): [string, string][] =>
  names
    .split(" ")
    .map((name, k) => [String.fromCodePoint(first + k), name.length > 1 ? `\\${name}` : `\\mathrm{${name}}`]);
const MATHS = new Map([
  ...mathsOf(GREEK, 0x3b1),
  ...mathsOf(GREEK_CAPITALS, 0x391),
  ...[..."\u2080\u2081\u2082\u2083\u2084\u2085\u2086\u2087\u2088\u2089"].map((digit, k): [string, string] => [
    digit,
    `{}_${k}`,
  ]),
  ...[..."\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"].map((digit, k): [string, string] => [
    digit,
    `{}^${k}`,
  ]),
  ...Object.entries({
    "\u00b5": "\\mu",
    "\u03f5": "\\epsilon",
    "\u03d5": "\\phi",
    "\u2113": "\\ell",
    "\u2206": "\\Delta",
    "\u2207": "\\nabla",
    "\u221e": "\\infty",
    "\u2212": "-",
    "\u00b1": "\\pm",
    "\u00d7": "\\times",
    "\u2264": "\\le",
    "\u2265": "\\ge",
    "\u2248": "\\approx",
    "\u2192": "\\to",
    "\u00b0": "{}^\\circ",
  }),
]);
/** Accents that pdfLaTeX can set on a Latin letter with no package, and the other letters and dashes that it knows. */
const ACCENTS: Record<string, string> = {
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0304": "=",
  "\u0306": "u",
  "\u0307": ".",
  "\u0308": '"',
  "\u030a": "r",
  "\u030b": "H",
  "\u030c": "v",
  "\u0327": "c",
};
const PLAIN_LETTERS =
  "\u00df\u00e6\u00c6\u00f8\u00d8\u0153\u0152\u0142\u0141\u0131\u2013\u2014\u2018\u2019\u201c\u201d";

/** A character beyond ASCII. One that pdfLaTeX cannot set stays for XeLaTeX and LuaLaTeX, and is otherwise shown by its number. */
function latexCharacter(character: string): string {
  if (MATHS.has(character)) return `$${MATHS.get(character)}$`;
  if (PLAIN_LETTERS.includes(character)) return character;
  const [letter, accent, more] = character.normalize("NFD");
  if (/[a-z]/i.test(letter) && accent in ACCENTS && !more) return `\\${ACCENTS[accent]}{${letter}}`;
  const number = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  return `{\\ifdefined\\Umathcode ${character}\\else U+${number}\\fi}`;
}

const latexText = (cell: Field): string =>
  formatCell(cell)
    .replace(/\s+/g, " ")
    .replace(/[\\~^<>|[*&%$#_{}]/g, (sign) => LATEX[sign] ?? `\\${sign}`)
    .normalize("NFC")
    .replace(/\p{Cc}/gu, "")
    .replace(/[^ -~]/gu, latexCharacter);

/** The caption is in rows of the tabular, so that the file can be put into any float. */
export function latexTable({ caption, rows }: Sheet): string {
  const [header, ...body] = cells(rows, latexText).map((line) => `${line.join(" & ")} \\\\`);
  const width = Object.keys(rows[0]).length;
  return [
    `\\begin{tabular}{l${"r".repeat(width - 1)}}`,
    "\\hline",
    header,
    "\\hline",
    ...body,
    "\\hline",
    ...caption.map((line) => `\\multicolumn{${width}}{l}{\\footnotesize ${latexText(line)}} \\\\`),
    "\\end{tabular}",
    "",
  ].join("\n");
}

export const TYPESET_FILES = ["table.md", "table.tex"];

/** Returns the name and the text of each file that holds this table for a paper. */
export const typesetFiles = (sheet: Sheet): [name: string, text: string][] =>
  [markdownTable, latexTable].map((typeset, k) => [TYPESET_FILES[k], typeset(sheet)]);

/** table.csv holds bare numbers, for programs. Its companion has, in the same layout, how many trials arrived. */
export const COMPANION = "table-reached.csv";
