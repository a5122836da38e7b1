// How figures are set for print.

import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { validate } from "../base/validation.ts";
import { readConfig } from "../io/config/index.ts";
import { OWN_FONTS } from "./fonts.ts";

const referenceLine = z
  .strictObject({ x: z.number().optional(), y: z.number().optional(), label: z.string().max(60).optional() })
  .refine(({ x, y }) => (x === undefined) !== (y === undefined), "a line has either x or y");

const range = z.tuple([z.number(), z.number()]).refine(([low, high]) => low < high, "the lower end comes first");

const colour = z
  .string('a colour is written as "#0072b2", in quotes')
  .regex(/^#([\da-f]{3}){1,2}$/i, 'a colour is written as "#0072b2", in quotes')
  .transform((hex) => (hex.length === 4 ? hex.replace(/\w/g, "$&$&") : hex));

const styleSchema = z.strictObject({
  /** The width and the height are in millimetres. `fontSize` is in points. */
  width: z.number().min(40).max(600).default(88),
  height: z.number().min(25).max(900).optional(),
  /** One of `OWN_FONTS`, or a TrueType or OpenType file. */
  font: z.string().default("sans"),
  fontSize: z.number().min(4).max(24).default(8),
  title: z.string().max(200).optional(),
  /** What figures and tables call each label, and what an axis calls a swept key. */
  names: z.record(z.string(), z.string().min(1)).default({}),
  colours: z.record(z.string(), colour).default({}),
  xRange: range.optional(),
  yRange: range.optional(),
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
  if (Object.hasOwn(OWN_FONTS, style.font)) return style;
  const font = resolve(dirname(name), style.font);
  if (!/\.[to]tf$/i.test(font) || !existsSync(font))
    throw new InputError(
      `${locate(["font"])}: font: expected ${Object.keys(OWN_FONTS).join(", ")}, or a .ttf or .otf file that exists`,
    );
  return { ...style, font };
}

/** Returns what the style calls a label, or else the label. */
export const nameIn = (style: Style | undefined, label: string): string =>
  style && Object.hasOwn(style.names, label) ? style.names[label] : label;
