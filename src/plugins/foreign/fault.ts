import { PlacedError } from "../guard.ts";
import { jsonOf, type Message } from "./messages.ts";

/** Returns the error that a FAILED message tells of. */
export const faultIn = (message: Message): PlacedError => {
  const { message: cause, line } = jsonOf<{ message: string; line?: number }>(message);
  return new PlacedError(cause, line);
};
