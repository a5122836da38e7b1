// UCSC's wiggle format as a table: fixedStep, variableStep, and the bedGraph lines that wiggletools mixes in. It counts from 1.
import { InputError } from "../../base/errors.ts";
import { SAMPLE_ROWS, type Table } from "../table/index.ts";
import { forEachLine, parseNumber } from "../text/index.ts";

const DECLARATION = /^[ \t]*(fixed|variable)Step\s/im;
const HEADER = ["chrom", "start", "end", "value"];

export const isWig = (text: string): boolean =>
  DECLARATION.test(text.slice(0, 1e5)) || (text.includes("Step ") && DECLARATION.test(text));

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

const TRACK = /^[ \t]*track(\s+\w+=|[ \t]*$)/im;

/** Returns a function that gives the sample of each line, in a file where each of several `track` lines begins a sample. */
export function samplesByLine(text: string): ((line: number) => string) | undefined {
  if (!(text.includes("track") && TRACK.test(text))) return undefined;
  const tracks = new Map<string, number>();
  let dataAbove = false;
  forEachLine(text, (line, number) => {
    if (!TRACK.test(line)) {
      dataAbove ||= tracks.size === 0 && /^[^#]*\s-?[\d.]+\s*$/.test(line) && !/^browser\s/.test(line);
      return false;
    }
    if (dataAbove && tracks.size === 0) tracks.set("track 1", 0);
    const name = attributes(line).get("name");
    tracks.set(name && !tracks.has(name) ? name : `${name ?? "track"} ${tracks.size + 1}`, number);
    return false;
  });
  if (tracks.size < 2) return undefined;
  const names = [...tracks.keys()];
  const starts = [...tracks.values()];
  let k = 0;
  return (line) => {
    if (line < starts[k]) k = 0;
    while (starts[k + 1] < line) k++;
    return names[k];
  };
}

export function wigTable(text: string): Table {
  const number = (cell: string): number | undefined => parseNumber(cell, ".");
  const forEachRow = (visit: (cells: string[], line: number) => unknown): void => {
    let block: Block | undefined;
    forEachLine(text, (untrimmed, lineNumber) => {
      const line = untrimmed.trim();
      if (line === "" || /^(#|browser\s)/.test(line)) return false;
      if (/^track\s/i.test(line)) {
        block = undefined;
        return false;
      }
      if (DECLARATION.test(`${line} `)) {
        block = blockOf(line, lineNumber);
        return false;
      }
      const cells = line.split(/\s+/);
      // A bedGraph line counts from 0, and leaves out its end.
      if (cells.length === 4 && cells.slice(1, 3).every((cell) => /^\d+$/.test(cell))) {
        block = undefined;
        return visit(cells.with(1, `${Number(cells[1]) + 1}`), lineNumber);
      }
      if (!block) throw new InputError(`line ${lineNumber}: a value comes before any fixedStep or variableStep line`);
      const start = block.next ?? number(cells[0]);
      if (cells.length !== (block.next === undefined ? 2 : 1) || start === undefined)
        throw new InputError(
          `line ${lineNumber}: "${line.slice(0, 40)}" should be ${block.next === undefined ? "a position and a value" : "one value"}`,
        );
      if (block.next !== undefined) block.next += block.step;
      return visit([block.chrom, `${start}`, `${start + block.span - 1}`, cells[cells.length - 1]], lineNumber);
    });
  };
  const sample: string[][] = [];
  forEachRow((cells) => sample.push(cells) >= SAMPLE_ROWS);
  if (sample.length === 0) throw new InputError("it holds no data");
  return {
    header: HEADER,
    width: HEADER.length,
    sample,
    number,
    forEachRow: (visit) => forEachRow((cells, line) => void visit(cells, line)),
  };
}
