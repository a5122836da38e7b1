// MATLAB's arithmetic in configs: where MATLAB has an answer, we give the same one or refuse. mathjs only parses; the
// tree is evaluated here, so nothing in it can be called.
import { createRequire } from "node:module";
import type { MathNode } from "mathjs";
import { InputError } from "../../base/errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

export function range(from: number, step: number, to: number): number[] {
  // The end is reached if only rounding keeps the last step from it.
  const slack = (4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to))) / Math.abs(step);
  const count = Math.floor((to - from) / step + slack) + 1;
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

/** Numbers in reading order. Written with a semicolon they are `tall`, and would spread across a row in MATLAB. */
interface Value {
  numbers: number[];
  tall: boolean;
}

const ONLY_ARITHMETIC = "only numbers, + - * / ^, ranges and lists are allowed";
const row = (numbers: number[]): Value => ({ numbers, tall: false });
const isPower = (node: Node | undefined): node is Node & { args: Node[] } => node?.op === "^" || node?.op === ".^";

function operate(op: string, { numbers: a, tall: aTall }: Value, { numbers: b, tall: bTall }: Value): Value {
  const elementwise = OPERATORS[op.replace(".", "")];
  const lists = a.length > 1 && b.length > 1;
  if ((op === "/" && (lists || bTall)) || (op === "*" && lists && (aTall || bTall)) || (op === "^" && (aTall || bTall)))
    throw new InputError(`${op} would be a matrix operation here; write .${op} to take the entries one by one`);
  if (lists && aTall !== bTall) throw new InputError("a row and a column cannot be combined");
  if (lists && a.length !== b.length) throw new InputError("the two lists differ in length");
  return {
    numbers: (a.length === 1 ? b : a).map((_, k) => elementwise(a[k % a.length], b[k % b.length])),
    tall: aTall || bTall,
  };
}

/** mathjs reads a^b^c as a^(b^c), and MATLAB as (a^b)^c. */
function power(base: Value, op: string, exponent: Node): Value {
  if (isPower(exponent))
    return power(operate(op, base, evaluate(exponent.args[0])), String(exponent.op), exponent.args[1]);
  let unsigned = exponent;
  while (unsigned.args?.length === 1) [unsigned] = unsigned.args;
  // MATLAB and Octave differ on this one.
  if (isPower(unsigned)) throw new InputError("a signed exponent followed by another power needs parentheses");
  return operate(op, base, evaluate(exponent));
}

function evaluate(node: Node | undefined): Value {
  const single = (inner: Node | undefined): number => {
    const { numbers } = evaluate(inner);
    if (numbers.length !== 1) throw new InputError("the ends and the step of a range must be single numbers");
    return numbers[0];
  };
  if (node?.type === "ConstantNode" && typeof node.value === "number") return row([node.value]);
  if (node?.type === "ParenthesisNode") return evaluate(node.content);
  if (node?.type === "RangeNode")
    return row(range(single(node.start), node.step ? single(node.step) : 1, single(node.end)));
  if (node?.type === "ArrayNode") {
    const items = (node.items ?? []).map(evaluate);
    const numbers = items.flatMap((item) => item.numbers);
    requireWithin(numbers.length, LIMITS.rangeLength, "the length of the list");
    return { numbers, tall: numbers.length === 0 || items.some(({ tall }) => tall) };
  }
  const { op = "", args = [] } = node?.type === "OperatorNode" && !node.implicit ? node : {};
  if (!Object.hasOwn(OPERATORS, op.replace(".", ""))) throw new InputError(ONLY_ARITHMETIC);
  if (args.length === 1) return operate(op, row([0]), evaluate(args[0]));
  return isPower(node) ? power(evaluate(args[0]), op, args[1]) : operate(op, evaluate(args[0]), evaluate(args[1]));
}

/** The point in "10.^x" belongs to the operator. */
const TOKEN = /\s*(?:(?:\d+(?:\.(?![*/^])\d*)?|\.\d+)(?:e[-+]?\d+)?|\.?[*/^]|[-+:,;()[\]])/giy;

/** Spells out the commas that MATLAB sees in brackets: [1 -2] has two entries, and [1 - 2] has one. */
function withCommas(text: string): string {
  const tokens = text.match(TOKEN) ?? [];
  if (tokens.join("") !== text.trimEnd()) throw new InputError(ONLY_ARITHMETIC);
  const open: string[] = [];
  const words = tokens.map((token, k) => {
    const word = token.trim();
    const follows = open.at(-1) === "[" && token !== word && /[\d.)\]]$/.test(tokens[k - 1]);
    const begins = /^(\.?\d|[([])/.test(word) || (/^[-+]$/.test(word) && /^\S/.test(tokens[k + 1] ?? ""));
    if (word === "(" || word === "[") open.push(word);
    if (word === ")" || word === "]") open.pop();
    // mathjs gives [1; 2] and [[1], [2]] the same tree, so an empty list marks where a semicolon was.
    if (word === ";" && open.at(-1) === "[") return ", [],";
    return follows && begins ? `, ${word}` : word;
  });
  return words.join(" ");
}

export function evaluateExpression(text: string): number[] {
  requireWithin(text.length, 500, "the length of the expression");
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text)) return [Number(text)];
  if (/^\s*[-+]?\d+,\d+\s*$/.test(text)) throw new InputError("write a decimal point, or a list in brackets");
  const { parse } = createRequire(import.meta.url)("mathjs/number") as { parse(text: string): MathNode };
  return evaluate(parse(withCommas(text))).numbers;
}
