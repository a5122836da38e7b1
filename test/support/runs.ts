import { readdirSync, readFileSync, statSync } from "node:fs";
import { at, rowsOf } from "./files.ts";

/** Every table below a folder, less its timings. */
export function tables(folder) {
  const names = readdirSync(at(folder), { recursive: true }).filter((name) => /\.(csv|seg)$/.test(name));
  if (names.length === 0) throw new Error(`${folder} holds no table, so any comparison of it would pass`);
  const timed = names.includes("runtime.csv") ? ["table.csv"] : [];
  const untimed = (row) => Object.fromEntries(Object.entries(row).filter(([column]) => !column.startsWith("seconds")));
  return Object.fromEntries(
    names.filter((name) => !timed.includes(name)).map((name) => [name, rowsOf(folder, name).map(untimed)]),
  );
}

/** The bytes of every file below a folder, one character to a byte, by its path from there. */
export function contents(folder) {
  const names = readdirSync(at(folder), { recursive: true }).filter((name) => statSync(at(folder, name)).isFile());
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(at(folder, name), "latin1")]));
}
