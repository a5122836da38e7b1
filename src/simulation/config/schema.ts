// The config keys that experiments share.

import { z } from "zod";
import { label, suggest } from "../../base/validation.ts";
import { commonKeys, type NumberList, numberList, scalar } from "../../io/config/index.ts";
import { LIMITS } from "../../io/limits.ts";
import type { BuiltInChannels } from "../../operators/channels.ts";
import { rampOption } from "../../operators/ramp.ts";
import type { BuiltInMatrices } from "../../operators/registry.ts";
import { PLUGIN_HINT, type Registry } from "../../plugins/registry.ts";
import type { BuiltInSolvers } from "../../solvers/registry.ts";
import { drawnSignal } from "./signal-schema.ts";

/** A registry entry's name, with its options and perhaps a label. */
export type Entry<Key extends string> = Record<Key, string> & { label?: string; [option: string]: unknown };
export type SolverEntry = Entry<"name">;
export type MatrixEntry = Entry<"type">;

/** A list of candidates may stand for an option, and an expression for numbers. */
type Candidates<Options> = {
  [Key in keyof Options]: NonNullable<Options[Key]> extends number
    ? NumberList
    : Options[Key] | NonNullable<Options[Key]>[];
};
type OptionsOf<Definition extends { options: z.ZodObject }> = keyof Definition["options"]["shape"] extends never
  ? unknown
  : z.input<Definition["options"]>;

/** What a config may say, as types, so that a misspelt name or option does not compile. */
export type SolverInput = {
  [Name in keyof BuiltInSolvers]: Name | ({ name: Name; label?: string } & Candidates<OptionsOf<BuiltInSolvers[Name]>>);
}[keyof BuiltInSolvers];
export type FamilyInput =
  | { type: "file"; label?: string; path: string; ramp?: number; rows?: "first" | "random" }
  | {
      [Type in keyof BuiltInMatrices]:
        | Type
        | ({ type: Type; label?: string; ramp?: number } & OptionsOf<BuiltInMatrices[Type]>);
    }[keyof BuiltInMatrices];

type ChannelInput = {
  [Type in keyof BuiltInChannels]: Type | ({ type: Type } & OptionsOf<BuiltInChannels[Type]>);
}[keyof BuiltInChannels];

/** A label of the user's own, for figures and tables. */
const LABEL = { label: label.pipe(z.string().min(1).max(100)).optional() };

/** A bare name, or an object of the name and its options. */
function entrySchema<Key extends string, Input>(
  key: Key,
  shapes: [name: string, shape: z.ZodRawShape][],
): z.ZodType<Entry<Key>, Input> {
  const names = shapes.map(([name]) => name);
  const objects = shapes.map(([name, shape]) => z.strictObject({ [key]: z.literal(name), ...shape }));
  const unknown = (given: unknown): string =>
    `${JSON.stringify(given)} is not valid; ${suggest(String(given), names)}. ${PLUGIN_HINT}`;
  const error = ({ code, input }: z.core.$ZodRawIssue): string | undefined => {
    if (code !== "invalid_union") return undefined;
    const given = (input as Record<string, unknown>)[key];
    return given === undefined ? `is required; ${suggest("undefined", names)}` : unknown(given);
  };
  const detailed = z.discriminatedUnion(key, objects as [(typeof objects)[0]], { error });
  const bare = z
    .enum(names, { error: ({ input }) => unknown(input) })
    .transform((name): unknown => ({ [key]: name }))
    .pipe(detailed as z.ZodType);
  return z.union([bare, detailed]) as unknown as z.ZodType<Entry<Key>, Input>;
}

/** Lets a solver option be a list of candidates. */
function candidates(option: z.ZodType): z.ZodType {
  const inner = (
    option instanceof z.ZodOptional || option instanceof z.ZodDefault ? option.unwrap() : option
  ) as z.ZodType;
  const many =
    inner instanceof z.ZodNumber
      ? numberList(inner)
      : z.union([inner.transform((one) => [one]), z.array(inner).min(1)]);
  return many
    .transform((values) => (values.length === 1 ? values[0] : values))
    .optional()
    .describe(option.description ?? "");
}

export const solverEntry = ({ solvers }: Registry) =>
  z.lazy(() =>
    entrySchema<"name", SolverInput>(
      "name",
      Object.entries(solvers).map(([name, { options }]) => [
        name,
        {
          ...LABEL,
          ...Object.fromEntries(Object.entries(options.shape).map(([key, option]) => [key, candidates(option)])),
        },
      ]),
    ),
  );

export const matrixEntry = ({ matrices }: Registry) =>
  z.lazy(() =>
    entrySchema<"type", FamilyInput>(
      "type",
      Object.entries(matrices).map(([name, { options }]) => [name, { ...LABEL, ...options.shape, ramp: rampOption }]),
    ),
  );

const channelEntry = ({ channels }: Registry) =>
  z.lazy(() =>
    entrySchema<"type", ChannelInput>(
      "type",
      Object.entries(channels).map(([name, { options }]) => [name, options.shape]),
    ),
  );

export function matrixList(registry: Registry) {
  const entry = matrixEntry(registry);
  return z.union([entry.transform((one) => [one]), z.array(entry).min(1)]);
}

/** One matrix, or a list of several. */
export const oneOrMoreMatrices = (registry: Registry) =>
  matrixList(registry)
    .transform((entries) => (entries.length === 1 ? entries[0] : entries))
    .prefault("gaussian")
    .describe("a kind of matrix, {type, label, options...}, or a list of those");

export const labelOf = ({ name, label }: SolverEntry): string => label ?? name;

export function solverList(registry: Registry, ...defaults: SolverInput[]) {
  const entry = solverEntry(registry);
  return z
    .union([z.array(entry).min(1), entry.transform((one) => [one])])
    .superRefine((entries, context) => {
      const labels = entries.map(labelOf);
      const k = labels.findIndex((name, i) => labels.indexOf(name) < i);
      if (k >= 0)
        context.addIssue({
          code: "custom",
          path: [k],
          message: `two solvers are labelled "${labels[k]}"; give one a label of its own`,
        });
    })
    .prefault(defaults)
    .describe("names, or {name, label, options...}; an option may be a list of candidates");
}

export const signalLength = z.int().min(2).max(LIMITS.length);
export const fraction = z.number().positive().max(1);

export const solvingKeys = {
  seed: z.int().default(1).describe("the seed of every random stream"),
  maxIterations: scalar(z.int().min(1).max(LIMITS.iterations))
    .prefault(2000)
    .describe("the most iterations of one run"),
  tolerance: scalar(z.number().nonnegative())
    .prefault(1e-14)
    .describe("stop when the squared change of x is under this share of its squared norm"),
  patience: z
    .int()
    .min(1)
    .optional()
    .describe("a shortcut: abandon a message-passing run whose step has not halved in this many iterations"),
};

/** The `earlyStop` of the commands that run cases. */
export const earlyStopKey = z
  .boolean()
  .optional()
  .describe("end a trial of efla, tv-cp or TVAMP once its error has stopped moving");

export const simulationKeys = (registry: Registry) => ({
  ...commonKeys,
  ...solvingKeys,
  n: scalar(signalLength).prefault(625).describe("the signal's length"),
  signal: drawnSignal(registry),
  matrix: matrixEntry(registry).prefault("gaussian").describe("a kind of matrix, or {type, label, options...}"),
  noiseVariance: scalar(z.number().min(0).max(1e24)).prefault(1e-10).describe("the variance of the noise on y"),
  snrDb: scalar(z.number().min(-100).max(300)).optional().describe("each trial's SNR in dB, in place of noiseVariance"),
  channel: channelEntry(registry).optional().describe("what is done to the measurements, after the noise is added"),
  solvers: solverList(registry, "ssamp-em"),
  trials: scalar(z.int().min(1).max(LIMITS.trials))
    .prefault(100)
    .describe("the trials of each solver at each setting; with precision, the most"),
  pilotTrials: z
    .int()
    .min(1)
    .max(1000)
    .default(3)
    .describe("the unscored trials on which each candidate value of an option is tried"),
  successNmse: scalar(z.number().positive())
    .prefault(1e-4)
    .describe("the target: a trial succeeds if its error is under this"),
  successMaxError: scalar(z.number().positive())
    .optional()
    .describe("success also needs every entry within this many sigma0"),
  timeout: scalar(z.number().positive().max(1e6)).optional().describe("the seconds after which a trial is cut off"),
});
export type Simulation = z.output<z.ZodObject<ReturnType<typeof simulationKeys>>>;

const side = z.int().min(4).max(LIMITS.pixels);
export const imageShape = z
  .tuple([side, side])
  .refine(
    ([height, width]) => height * width <= LIMITS.pixels,
    `an image may have ${LIMITS.pixels.toLocaleString("en-US")} pixels`,
  )
  .describe("an image's height and width, in place of n");

export const PAPER_CASES = [
  { kOverM: 0.1, mOverN: 0.1 },
  { kOverM: 0.1, mOverN: 0.5 },
  { kOverM: 0.3, mOverN: 0.5 },
  { kOverM: 0.6, mOverN: 0.9 },
];

const byLabel = z.record(z.string(), z.record(z.string(), z.unknown()));
/** A record would drop this one key unsaid. */
const optionsByLabel = z.preprocess((given: z.input<typeof byLabel>, context) => {
  if (Object.hasOwn(given ?? {}, "__proto__"))
    context.addIssue({ code: "custom", message: "a solver labelled __proto__ cannot have options by case" });
  return given;
}, byLabel);

const oneCase = z.strictObject({
  kOverM: scalar(fraction),
  mOverN: scalar(fraction),
  trialsFactor: z.int().min(1).max(LIMITS.trials).optional().describe("run this case on so many times the trials"),
  solvers: optionsByLabel.optional().describe("options for this case, by solver label"),
});
export type Case = z.output<typeof oneCase>;

const areDistinct = (cases: Partial<Case>[]): boolean =>
  new Set(cases.map(({ kOverM, mOverN }) => `${kOverM} ${mOverN}`)).size === cases.length;
const REPEATED = "two cases have the same kOverM and mOverN";

const CASES = "a list of {kOverM, mOverN}; by default the paper's four";

export const caseList = z.array(oneCase).min(1).refine(areDistinct, REPEATED).prefault(PAPER_CASES).describe(CASES);

/** An image, or a signal from a file, has its own K. */
export const anyCaseList = z
  .array(oneCase.partial({ kOverM: true }))
  .min(1)
  .refine(areDistinct, REPEATED)
  .prefault(PAPER_CASES)
  .describe(CASES);
