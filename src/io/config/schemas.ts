import { z } from "zod";
import { messageOf } from "../../base/errors.ts";
import { tidy } from "../../base/rounding.ts";
import { LIMITS } from "../limits.ts";
import { evaluateExpression, range } from "./expressions.ts";

function expand(
  input: number | string | { from: number; to: number; step: number },
  context: z.RefinementCtx,
): number[] {
  try {
    if (typeof input === "number") return [input];
    return (typeof input === "string" ? evaluateExpression(input) : range(input.from, input.step, input.to)).map(tidy);
  } catch (error) {
    context.addIssue({
      code: "custom",
      message: `${typeof input === "string" ? `"${input.slice(0, 60)}": ` : ""}${messageOf(error)}`,
    });
    return [];
  }
}

const term = z.union([z.number(), z.string()]);

export type NumberList = number | string | (number | string)[] | { from: number; to: number; step?: number };

/** One number or many: a list, {from, to, step}, or an expression. */
export function numberList(each: z.ZodNumber) {
  return z
    .union([
      term,
      z.array(term).max(LIMITS.rangeLength),
      z.strictObject({ from: z.number(), to: z.number(), step: z.number().default(1) }),
    ])
    .transform((input, context) => {
      const values = new Set<number>();
      // YAML reads [1 -2] as a list of one text, whose spaces still stand between brackets.
      const terms = Array.isArray(input)
        ? input.map((one) => (typeof one === "string" && /\S\s+\S/.test(one) ? `[${one}]` : one))
        : [input];
      for (const one of terms)
        if (values.size <= LIMITS.rangeLength) for (const value of expand(one, context)) values.add(value);
      return [...values];
    })
    .pipe(z.array(each).min(1).max(LIMITS.rangeLength));
}

/** A number, or an expression for one. */
export function scalar(schema: z.ZodNumber) {
  return term
    .transform((input, context) => {
      const values = expand(input, context);
      if (values.length > 1)
        context.addIssue({ code: "custom", message: `expected one number, but "${input}" gives ${values.length}` });
      return values[0];
    })
    .pipe(schema);
}
