// How figures are set for print.

import { existsSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { validate } from "../base/validation.ts";
import { readConfig } from "../io/config/index.ts";

const referenceLine = z
  .strictObject({ x: z.number().optional(), y: z.number().optional(), label: z.string().max(60).optional() })
  .refine(({ x, y }) => (x === undefined) !== (y === undefined), "a line has either x or y");

const styleSchema = z.strictObject({
  /** The width in millimetres. `fontSize` is in points. */
  width: z.number().min(40).max(600).default(88),
  fontSize: z.number().min(4).max(24).default(8),
  title: z.string().max(200).optional(),
  /** What the legend calls each label. */
  names: z.record(z.string(), z.string().min(1)).default({}),
  /** Whether to draw our own lines, such as a target or a limit; or a list of the user's lines. */
  referenceLines: z.union([z.boolean(), z.array(referenceLine).max(20)]).default(false),
});
export type Style = z.output<typeof styleSchema>;

const WIDTHS: Record<string, number> = { column: 88, page: 180 };

/** `name` is column, page, or a YAML or JSON file. */
export function readStyle(name: string): Style {
  if (Object.hasOwn(WIDTHS, name)) return styleSchema.parse({ width: WIDTHS[name] });
  if (!existsSync(name)) throw new InputError(`--style ${name}: expected column, page, or a file that exists`);
  const { settings, locate } = readConfig(name);
  const style = validate(styleSchema, settings, locate);
  const names = Object.values(style.names);
  const twice = names.find((one, k) => names.indexOf(one) < k);
  if (twice) throw new InputError(`${locate(["names"])}: two series would be called "${twice}"`);
  return style;
}
