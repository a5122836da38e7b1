import { isUtf8 } from "node:buffer";
import { InputError, type Note } from "../../base/errors.ts";

const OTHER_FORMATS: [signature: string, advice: string][] = [
  ["PK\x03\x04", "a zip archive; unpack it, or save the table as CSV"],
  ["\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook; save the sheet as CSV"],
  ["BZh9", "bzip2 data; decompress it first"],
  ["\xfd7zXZ", "xz data; decompress it first"],
  ["\x89HDF", "an HDF5 file; export the table as CSV"],
];

function markedEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString("latin1", 0, 4);
  if (head === "\xff\xfe\0\0" || head === "\0\0\xfe\xff") throw new InputError("it is UTF-32 text; save it as UTF-8");
  if (head.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (head.startsWith("\xff\xfe")) return "utf-16le";
  if (head.startsWith("\xfe\xff")) return "utf-16be";
  // UTF-16 with no mark shows in its zero bytes, since digits and separators are ASCII.
  const start = bytes.subarray(0, 400);
  const zeros = (parity: number): number => start.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > start.length / 4 && zeros(0) === 0) return "utf-16le";
  return zeros(0) > start.length / 4 && zeros(1) === 0 ? "utf-16be" : undefined;
}

/** Text with "\n" for every kind of line end. */
export function decodeText(bytes: Buffer, note: Note, wanted?: string): string {
  const other = OTHER_FORMATS.find(([signature]) => bytes.toString("latin1", 0, signature.length) === signature);
  if (other) throw new InputError(`it is ${other[1]}`);
  const known = markedEncoding(bytes) ?? wanted ?? (isUtf8(bytes) ? "utf-8" : undefined);
  let text: string;
  try {
    // Streaming avoids a shortcut in some Node versions that reads Windows-1252 as Latin-1.
    const decoder = new TextDecoder(known ?? "windows-1252");
    text = decoder.encoding === "utf-8" ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true });
  } catch {
    throw new InputError(`unknown encoding "${wanted}"; try utf-8, windows-1250, windows-1251 or shift_jis`);
  }
  if (text.includes("\0")) throw new InputError("it is binary data, not text");
  if (!known) note("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding");
  // DOS tools end a file with Ctrl-Z.
  const whole = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return whole.includes("\r") ? whole.replace(/\r*\n|\r/g, "\n") : whole;
}
