import { formatCell, type Row, type Sheet } from "../io/tables.ts";
import { printable } from "./print.ts";

export function formatTable(rows: Row[]): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => formatCell(row[column])))].map((line) =>
    line.map(printable),
  );
  const widths = columns.map((_, i) => lines.reduce((most, line) => Math.max(most, line[i].length), 0));
  const numeric = columns.map((column) => rows.every((row) => typeof row[column] === "number"));
  return lines
    .map((line) =>
      line
        .map((cell, i) => (numeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i])))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

export const formatSheet = ({ caption, rows }: Sheet): string => [...caption, formatTable(rows)].join("\n");

export function formatDuration(seconds: number): string {
  if (seconds < 100) return `${Math.max(1, Math.round(seconds))} s`;
  return seconds < 2 * 3600 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
