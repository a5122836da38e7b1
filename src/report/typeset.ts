// Tables as Markdown and LaTeX. Every cell stays plain text.
import { type Cell, formatCell, type Row } from "../io/tables.ts";

function cells(rows: Row[], text: (cell: Cell) => string): string[][] {
  const columns = Object.keys(rows[0]);
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))].map((line) => line.map(text));
}

export function markdownTable(rows: Row[]): string {
  const [header, ...body] = cells(rows, (cell) =>
    cell === Infinity
      ? "\u221e"
      : formatCell(cell)
          .replace(/\s+/g, " ")
          .replace(/[\\`*_[\]<>|&~$]/g, "\\$&"),
  );
  return [header, header.map((_, i) => (i === 0 ? "---" : "---:")), ...body]
    .map((line) => `| ${line.join(" | ")} |\n`)
    .join("");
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

export function latexTable(rows: Row[]): string {
  const text = (cell: Cell): string =>
    cell === Infinity
      ? "$\\infty$"
      : formatCell(cell)
          .replace(/\s+/g, " ")
          .replace(/[\\~^<>|[*&%$#_{}]/g, (sign) => LATEX[sign] ?? `\\${sign}`);
  const [header, ...body] = cells(rows, text).map((line) => `${line.join(" & ")} \\\\`);
  return [
    `\\begin{tabular}{l${"r".repeat(Object.keys(rows[0]).length - 1)}}`,
    "\\hline",
    header,
    "\\hline",
    ...body,
    "\\hline",
    "\\end{tabular}",
    "",
  ].join("\n");
}
