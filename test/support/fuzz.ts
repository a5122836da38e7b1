import fc from "fast-check";
import { SEEDED } from "./problems.ts";

/** Each drawn input must pass `attempt` or get an InputError. Refusing them all, or none, fails too. */
export function passesOrIsRefused(inputs, numRuns, attempt) {
  let refused = 0;
  const property = fc.property(...inputs, (...drawn) => {
    try {
      attempt(...drawn);
    } catch (error) {
      if (error.name !== "InputError" || /ERR_|out of range|outside buffer/.test(error.message)) throw error;
      refused++;
    }
  });
  fc.assert(property, { ...SEEDED, numRuns });
  expect(Math.min(refused, numRuns - refused)).toBeGreaterThan(0.05 * numRuns);
}
