export { decodeText } from "./decode.ts";
export { CHROMOSOME, findTable, SEQUENCE, type Table, type TextOptions, textOptions } from "./delimited.ts";
export { isMissing, parseNumber } from "./numbers.ts";
export { forEachLine, forEachRecord } from "./records.ts";
