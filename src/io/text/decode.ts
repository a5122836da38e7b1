import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { InputError, type Note } from "../../base/errors.ts";
import { refuseKnownFormats } from "../signatures.ts";

/**
 * Returns a file's text, with "\n" for every kind of line end, and without the Ctrl-Z that DOS tools end it with.
 * The encoding is never guessed from the letters, which goes wrong on the few words of a table's header.
 */
export function decodeText(bytes: Buffer, note: Note, wanted?: string): string {
  refuseKnownFormats(bytes);
  if (wanted !== undefined && !iconv.encodingExists(wanted))
    throw new InputError(`unknown encoding "${wanted}"; try utf-8, windows-1250, windows-1251 or shift_jis`);
  // The digits of UTF-16 each have a zero byte.
  const known = bytes.includes(0) ? "utf-16" : isUtf8(bytes) ? "utf-8" : wanted;
  const text = iconv.decode(bytes, known ?? "windows-1252");
  if (known === "utf-16" && (text.includes("\0") || !/\d/.test(text)))
    throw new InputError("it is binary data, not text");
  if (!known) note("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding");
  const whole = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return whole.includes("\r") ? whole.replace(/\r*\n|\r/g, "\n") : whole;
}
