// UCSC's wiggle format, fixedStep and variableStep, as a table. Its coordinates count from 1.
import { InputError } from "../../errors.ts";
import { forEachLine, parseNumber, type Table } from "../text/index.ts";

const DECLARATION = /^[ \t]*(fixed|variable)Step\s/im;
const HEADER = ["sample", "chrom", "start", "end", "value"];

export const isWig = (text: string): boolean => DECLARATION.test(text.slice(0, 1e5));

function attributes(line: string): Map<string, string> {
  return new Map(
    [...line.matchAll(/(\w+)=(?:"([^"]*)"|'([^']*)'|(\S*))/g)].map(([, key, ...value]) => [
      key.toLowerCase(),
      value.join(""),
    ]),
  );
}

interface Block {
  chrom: string;
  span: number;
  /** Only for fixedStep: where the next value starts, and the step to the one after. */
  next?: number;
  step: number;
}

function blockOf(line: string, number: number): Block {
  const given = attributes(line);
  const whole = (key: string, otherwise?: string): number => {
    const text = given.get(key) ?? otherwise;
    // R writes round numbers such as 5e+05.
    if (text && Number.isInteger(Number(text)) && Number(text) >= (key === "start" ? 0 : 1)) return Number(text);
    throw new InputError(
      `line ${number}: ${text === undefined ? `it lacks ${key}=` : `${key}=${text} is not a positive whole number`}`,
    );
  };
  const chrom = given.get("chrom");
  if (!chrom) throw new InputError(`line ${number}: it lacks chrom=`);
  return {
    chrom,
    span: whole("span", "1"),
    step: whole("step", "1"),
    next: /^fixed/i.test(line) ? whole("start") : undefined,
  };
}

/** Each `track` line begins a sample. Where there is just one, the table has no column for it. */
export function wigTable(text: string): Table {
  const first = (text.match(/^track\s/gim)?.length ?? 0) > 1 ? 0 : 1;
  const number = (cell: string): number | undefined => parseNumber(cell, ".");
  const forEachRow = (visit: (cells: string[], line: number) => unknown): void => {
    let block: Block | undefined;
    let [sample, tracks] = ["", 0];
    const names = new Set<string>();
    forEachLine(text, (untrimmed, lineNumber) => {
      const line = untrimmed.trim();
      if (line === "" || /^(#|browser\s)/.test(line)) return false;
      if (/^track\s/i.test(line)) {
        const name = attributes(line).get("name");
        tracks++;
        [sample, block] = [name && !names.has(name) ? name : `${name ?? "track"} ${tracks}`, undefined];
        names.add(sample);
        return false;
      }
      if (DECLARATION.test(`${line} `)) {
        block = blockOf(line, lineNumber);
        return false;
      }
      if (!block) throw new InputError(`line ${lineNumber}: a value comes before any fixedStep or variableStep line`);
      const cells = line.split(/\s+/);
      const start = block.next ?? number(cells[0]);
      if (cells.length !== (block.next === undefined ? 2 : 1) || start === undefined)
        throw new InputError(
          `line ${lineNumber}: "${line.slice(0, 40)}" should be ${block.next === undefined ? "a position and a value" : "one value"}`,
        );
      if (block.next !== undefined) block.next += block.step;
      return visit(
        [sample, block.chrom, `${start}`, `${start + block.span - 1}`, cells[cells.length - 1]].slice(first),
        lineNumber,
      );
    });
  };
  const sample: string[][] = [];
  forEachRow((cells) => sample.push(cells) >= 1000);
  if (sample.length === 0) throw new InputError("it holds no data");
  const header = HEADER.slice(first);
  return {
    header,
    comment: undefined,
    width: header.length,
    sample,
    number,
    forEachRow: (visit) => forEachRow((cells, line) => void visit(cells, line)),
  };
}
