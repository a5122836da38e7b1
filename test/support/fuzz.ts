import fc from "fast-check";
import { SEEDED } from "./problems.ts";

/** Each drawn input must pass `attempt` or get an InputError. Refusing them all, or none, fails too. */
export async function passesOrIsRefused(inputs, numRuns, attempt) {
  let refused = 0;
  const property = fc.asyncProperty(...inputs, async (...drawn) => {
    try {
      await attempt(...drawn);
    } catch (error) {
      if (error.name !== "InputError" || /ERR_|out of range|outside buffer/.test(error.message)) throw error;
      refused++;
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns });
  expect(Math.min(refused, numRuns - refused)).toBeGreaterThan(0.05 * numRuns);
}
