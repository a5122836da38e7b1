import { groupBy } from "../base/lists.ts";
import type { Row } from "../io/tables.ts";

const [WIDTH, HEIGHT] = [60, 14];
const MARKS = "ox+*#@%&=~^v";

/** Each group of rows is one series, drawn as a line of its own character. */
function plot(
  title: string,
  rows: Row[],
  name: (row: Row) => string,
  x: (row: Row) => number,
  y: string,
  xLabel: (value: number) => string,
): string | undefined {
  const points = rows.filter((row) => Number.isFinite(row[y]));
  if (points.length < 2) return undefined;
  const span = (of: (row: Row) => number): [number, number] =>
    points.reduce<[number, number]>(
      ([low, high], row) => [Math.min(low, of(row)), Math.max(high, of(row))],
      [Infinity, -Infinity],
    );
  const [[left, right], [bottom, top]] = [span(x), span((row) => Number(row[y]))];
  const canvas = Array.from({ length: HEIGHT }, () => new Array<string>(WIDTH).fill(" "));
  const legend = groupBy(points, name).map((series, k) => {
    const mark = MARKS[k % MARKS.length];
    for (const row of series) {
      const column = Math.round(((x(row) - left) / (right - left || 1)) * (WIDTH - 1));
      canvas[Math.round(((top - Number(row[y])) / (top - bottom || 1)) * (HEIGHT - 1))][column] = mark;
    }
    return `${mark} ${name(series[0])}`;
  });
  const axis = (line: number): string =>
    (line === 0 ? top.toPrecision(3) : line === HEIGHT - 1 ? bottom.toPrecision(3) : "").padStart(7);
  const lines = canvas.map((cells, line) => `${axis(line)} |${cells.join("")}  ${legend[line] ?? ""}`.trimEnd());
  return [
    title,
    ...lines,
    `${" ".repeat(8)}+${"-".repeat(WIDTH)}`,
    `${" ".repeat(9)}${xLabel(left).padEnd(WIDTH - xLabel(right).length)}${xLabel(right)}`,
  ].join("\n");
}

export function textPlot(command: string, tables: Record<string, Iterable<Row>>): string | undefined {
  if (command === "pt") {
    const curve = [...tables["curve.csv"]];
    const several = curve.some(({ matrix }) => matrix !== curve[0].matrix);
    return plot(
      "K/M against M/N",
      curve,
      (row) => `${row.solver}${several ? ` on ${row.matrix}` : ""}`,
      (row) => Number(row.m_over_n),
      "k_over_m",
      String,
    );
  }
  if (command !== "nmse") return undefined;
  const [first = []] = groupBy(tables["trace.csv"], (row) => [row.k_over_m, row.m_over_n]);
  const title = `NMSE in dB against iteration (log scale), K/M = ${first[0]?.k_over_m}, M/N = ${first[0]?.m_over_n}`;
  return plot(
    title,
    first,
    (row) => String(row.solver),
    (row) => Math.log(Number(row.iteration)),
    "nmse_db",
    (value) => String(Math.round(Math.exp(value))),
  );
}
