import { readFileSync } from "node:fs";
import { IMAGE_CHECKS } from "../../../src/recover/image/checks.ts";
import { judge } from "../../../src/recover/verdict.ts";
import { ROOT } from "../../support/files.ts";

const sound = { finite: true, error: 0.009, hidden: 9, seesLevel: true, blur: false, cutOff: false };

const TRIPS = {
  "not finite": [{ finite: false }, "failed"],
  "large error": [{ error: 0.6 }, "failed"],
  "no detail": [{ error: Number.NaN }, "uncertain"],
  error: [{ error: 0.011 }, "uncertain"],
  "blind spot": [{ hidden: 11 }, "uncertain"],
  "level unseen": [{ seesLevel: false }, "uncertain"],
  blur: [{ blur: true }, "uncertain"],
  axis: [{ axisDoubt: "it is elsewhere" }, "uncertain"],
  "beam hardening": [{ hardened: true }, "uncertain"],
  "cut off": [{ cutOff: true }, "uncertain"],
};

test("sound evidence is trusted", () =>
  expect(judge(IMAGE_CHECKS, sound)).toEqual({ verdict: "trusted", checks: [], reasons: [] }));

test.each(IMAGE_CHECKS.map(({ name }) => name))("%s sets the verdict alone", (name) => {
  const [fault, verdict] = TRIPS[name];
  expect(judge(IMAGE_CHECKS, { ...sound, ...fault })).toMatchObject({ verdict, checks: [name] });
});

test("a large error that the other estimate does not bear out is no failure", () =>
  expect(judge(IMAGE_CHECKS, { ...sound, error: 0.6, seen: 1e-6, unseen: 0.6 }).verdict).toBe("uncertain"));

test("a large error from the axis is a failure, however well the views fit", () =>
  expect(judge(IMAGE_CHECKS, { ...sound, error: 0.6, seen: 1e-6, unseen: 0.02 }).verdict).toBe("failed"));

test("the manual lists the same checks, in the same order", () => {
  const listed = readFileSync(`${ROOT}/docs/reference/recover-images.md`, "utf8").matchAll(
    /^\| `([a-z ]+)` +\| (failed|uncertain) /gm,
  );
  expect([...listed].map(([, name, verdict]) => [name, verdict])).toEqual(
    IMAGE_CHECKS.map(({ name, verdict }) => [name, verdict]),
  );
});
