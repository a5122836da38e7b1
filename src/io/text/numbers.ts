// Numbers as people and spreadsheets write them.
import { InputError } from "../../base/errors.ts";

export type DecimalMark = "." | ",";

const MISSING =
  /^(|[.?-]|--|n\/?a|<na>|[-+]?nan|null|none|missing|[-+\u2212]?inf(inity)?|#n\/a|#num!|#div\/0!|#value!)$/i;
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}([, '\u2019\u00a0\u202f]\d{3})+(\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}([. '\u2019\u00a0\u202f]\d{3})+(,\d*)?$/,
};

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** The number in a trimmed cell: NaN when it is marked as missing, and undefined when it is something else. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  if (mark === "." && PLAIN.test(cell)) return finiteOrMissing(Number(cell));
  if (isMissing(cell)) return Number.NaN;
  // East Asian keyboards type digits and signs in a full-width block of their own.
  const narrow = cell.replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"));
  let text = narrow.replace(/^[\u2212\u2013]/, "-").replace(/(?<=\d)d(?=[-+]\d)/i, "e");
  if (GROUPED[mark].test(text)) text = text.replace(mark === "." ? /[^-\d.]/g : /[^-\d,]/g, "");
  else if (mark === "," && text.includes(".")) return undefined;
  text = text.replace(mark, ".");
  return PLAIN.test(text) ? finiteOrMissing(Number(text)) : undefined;
}

function finiteOrMissing(value: number): number {
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Whether a cell is a number under either decimal mark. */
export function looksNumeric(cell: string): boolean {
  return Number.isFinite(parseNumber(cell, ".")) || Number.isFinite(parseNumber(cell, ","));
}

/** Cells that are numbers under one mark only decide. "1,234" alone could be either, and so could "1.234" among semicolons. */
export function detectDecimalMark(cells: readonly string[], delimiter: string): DecimalMark {
  const votes = { ".": 0, ",": 0 };
  let ambiguous: string | undefined;
  for (const cell of cells) {
    const point = parseNumber(cell, ".");
    const comma = parseNumber(cell, ",");
    if (Object.is(point, comma)) continue;
    if (comma === undefined) votes["."]++;
    else if (point === undefined) votes[","]++;
    else if (cell.includes(",") || delimiter === ";") ambiguous ??= cell;
  }
  if (ambiguous && votes["."] + votes[","] === 0) {
    throw new InputError(
      `"${ambiguous}" could hold a decimal mark or a thousands separator; give --decimal point or --decimal comma`,
    );
  }
  return votes[","] > votes["."] ? "," : ".";
}
