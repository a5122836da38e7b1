// MATLAB-style arithmetic in configs. mathjs only parses; the tree is evaluated here, so nothing in it can be called.
import { createRequire } from "node:module";
import type { MathNode } from "mathjs";
import { InputError } from "../../errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

/** Drops the rounding error of decimal steps, so that 0.1 + 0.2 names the same cell as 0.3. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12));
}

export function range(from: number, step: number, to: number): number[] {
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (step === 0 || !(count >= 1)) throw new InputError(`the range from ${from} to ${to} in steps of ${step} is empty`);
  requireWithin(count, LIMITS.rangeLength, "the length of the range");
  return Array.from({ length: count }, (_, k) =>
    Math.abs(from + k * step) < 1e-9 * Math.abs(step) ? 0 : from + k * step,
  );
}

/** The parts of a mathjs node that arithmetic uses. */
interface Node {
  type: string;
  value?: unknown;
  op?: string;
  implicit?: boolean;
  args?: Node[];
  items?: Node[];
  content?: Node;
  start?: Node;
  step?: Node | null;
  end?: Node;
}

function evaluate(node: Node | undefined): number[] {
  const single = (inner: Node | undefined): number => {
    const values = evaluate(inner);
    if (values.length !== 1) throw new InputError("the ends and the step of a range must be single numbers");
    return values[0];
  };
  if (node?.type === "ConstantNode" && typeof node.value === "number") return [node.value];
  if (node?.type === "ParenthesisNode") return evaluate(node.content);
  if (node?.type === "RangeNode") return range(single(node.start), node.step ? single(node.step) : 1, single(node.end));
  if (node?.type === "ArrayNode") {
    const values = (node.items ?? []).flatMap(evaluate);
    requireWithin(values.length, LIMITS.rangeLength, "the length of the list");
    return values;
  }
  const operate =
    node?.type === "OperatorNode" && !node.implicit ? OPERATORS[node.op?.replace(".", "") ?? ""] : undefined;
  if (!operate || !node?.args) throw new InputError("only numbers, + - * / ^, ranges and lists are allowed");
  const [a, b] = node.args.length === 1 ? [[0], evaluate(node.args[0])] : node.args.map(evaluate);
  if (a.length !== b.length && a.length !== 1 && b.length !== 1) throw new InputError("the two lists differ in length");
  return (a.length === 1 ? b : a).map((_, k) => operate(a[k % a.length], b[k % b.length]));
}

export function evaluateExpression(text: string): number[] {
  requireWithin(text.length, 500, "the length of the expression");
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text)) return [Number(text)];
  if (/^\s*[-+]?\d+,\d+\s*$/.test(text)) throw new InputError("write a decimal point, or a list in brackets");
  const { parse } = createRequire(import.meta.url)("mathjs/number") as { parse(text: string): MathNode };
  // "10.^x" would otherwise be read as the number "10." and then "^".
  return evaluate(parse(text.replace(/(?<=\d)\.(?=[*/^])/g, " .")));
}
