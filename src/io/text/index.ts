export { decodeText } from "./decode.ts";
export { type DecimalMark, detectDecimalMark, isMissing, looksNumeric, parseNumber } from "./numbers.ts";
export { BLANKS, forEachLine, forEachRecord, type RecordVisitor, splitLine } from "./records.ts";
