// The exchange with a plug-in's own process, over its standard input and output. bin/host.py and bin/octave/ are the other side.
// A message is three little-endian doubles (its kind, seconds, and the length in bytes of what follows), and then a payload.
//
//   once       <- the greeting, LOADED, READY
//   a trial    -> START (the trial as JSON), PRODUCT (y), PRODUCT (the entries of H)
//              <- ESTIMATE, with the seconds that it took      -> STEP or STOP, and so on until      <- ENDED or FAILED
//   any time   <- FORWARD or ADJOINT      -> PRODUCT;          <- LOADED, the user's files that it has loaded

import { passOn } from "../printing.ts";

export const TO_CHILD = { start: 1, step: 2, stop: 3, product: 4 } as const;
export const FROM_CHILD = { ready: 1, estimate: 2, forward: 3, adjoint: 4, ended: 5, failed: 6, loaded: 7 } as const;

export interface Message {
  kind: number;
  seconds: number;
  payload: Uint8Array;
}

const HEADER_BYTES = 24;

/** Opens the exchange. What comes before it was printed by whatever started the interpreter, such as a wrapper script. */
export const GREETING = Buffer.from("\0amp-fd\0");

/** Returns what follows the greeting, and passes what precedes it to standard error. Returns nothing if there is no greeting. */
export function afterGreeting(bytes: Buffer): Buffer | undefined {
  const at = bytes.indexOf(GREETING);
  if (at < 0) return undefined;
  passOn(bytes.subarray(0, at));
  return bytes.subarray(at + GREETING.length);
}

/** Returns fields whose numbers survive JSON. Python would read 1.0 as an integer, and Octave may miss a last digit. */
export function withDoublesAsText(fields: object | undefined): object | undefined {
  const exact = (value: unknown): unknown => (typeof value === "number" ? { $double: String(value) } : value);
  return fields && Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, exact(value)]));
}

export function headerOf(kind: number, bytes: number): Uint8Array {
  return new Uint8Array(Float64Array.of(kind, 0, bytes).buffer);
}

/** The whole messages at the start of some bytes, and what is left. */
export function splitMessages(bytes: Buffer): { messages: Message[]; rest: Buffer } {
  const messages: Message[] = [];
  let rest = bytes;
  while (rest.length >= HEADER_BYTES) {
    const end = HEADER_BYTES + rest.readDoubleLE(16);
    if (!(end >= HEADER_BYTES && end <= rest.length)) break;
    // A copy, so that its doubles are aligned.
    const payload = new Uint8Array(rest.subarray(HEADER_BYTES, end));
    messages.push({ kind: rest.readDoubleLE(0), seconds: rest.readDoubleLE(8), payload });
    rest = rest.subarray(end);
  }
  return { messages, rest };
}

export const jsonOf = <Value>({ payload }: Message): Value => JSON.parse(Buffer.from(payload).toString());
