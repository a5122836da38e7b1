// The `signal` key of a config.

import { z } from "zod";
import { suggest } from "../../base/validation.ts";
import { scalar } from "../../io/config/index.ts";
import { fileSignal, oversample } from "../../plugins/file-signal.ts";
import { PLUGIN_HINT, type Registry } from "../../plugins/registry.ts";
import { type ImageSpec, type ImageType, images } from "../../signals/images/registry.ts";
import { type SignalOptions, type SignalType, signals } from "../../signals/registry.ts";

/** The keys that every drawn signal of one dimension has. */
const sharedKeys = {
  sigma0: scalar(z.number().min(1e-12).max(1e12)).prefault(1),
  jumps: z.enum(["binomial", "exact"]).default("binomial"),
  texture: z.number().min(0).max(1000).optional().describe("white deviations from the flat levels, in units of sigma0"),
};

const signalTypes = Object.keys(signals) as SignalType[];
const signalOptions: SignalOptions = Object.assign({}, ...signalTypes.map((type) => signals[type].options.shape));
const signalObject = z
  .strictObject({ type: z.enum(signalTypes).default("gaussian"), ...sharedKeys, ...signalOptions })
  .superRefine((spec, context) => {
    for (const key of Object.keys(spec)) {
      const owners = signalTypes.filter((type) => key in signals[type].options.shape);
      if (owners.length > 0 && !owners.includes(spec.type))
        context.addIssue({ code: "custom", path: [key], message: `it goes with type: ${owners.join(" or ")}` });
    }
  });

const imageTypes = Object.keys(images) as ImageType[];
const imageObjects = imageTypes.map((type) => images[type].options.extend({ type: z.literal(type), oversample }));

/** A bare name, or an object of the type and its options. `others` are the objects besides those of drawn signals. */
function signalSchema(registry: Registry, others: z.ZodObject[], otherNames: string[]): z.ZodType {
  const added = registry.plugins.flatMap((plugin) => Object.entries(plugin.signals));
  const names = [...signalTypes, ...added.map(([name]) => name), ...otherNames];
  const unknown = (type: unknown): string => `"${type}" is not valid; ${suggest(String(type), names)}. ${PLUGIN_HINT}`;
  const ofPlugins = added.map(([name, { options }]) => options.extend({ type: z.literal(name), ...sharedKeys }));
  const detailed = z.discriminatedUnion("type", [signalObject, ...ofPlugins, ...others], {
    error: ({ code, input }) => (code === "invalid_union" ? unknown((input as { type?: unknown }).type) : undefined),
  });
  const bare = z
    .enum(names, { error: ({ input }) => unknown(input) })
    .transform((type): unknown => ({ type }))
    .pipe(detailed as z.ZodType);
  return z.union([bare, detailed]);
}

type DrawnOutput = z.output<typeof signalObject>;
type DrawnInput = SignalType | z.input<typeof signalObject>;

export const drawnSignal = (registry: Registry) =>
  (signalSchema(registry, [], []) as z.ZodType<DrawnOutput, DrawnInput>)
    .prefault("gaussian")
    .describe("a kind of signal, or {type, options...}");

/** The key of the commands that also take an image, or a signal from a file. */
export const anySignal = (registry: Registry) =>
  (
    signalSchema(registry, [fileSignal, ...imageObjects], [...imageTypes, "file"]) as z.ZodType<
      DrawnOutput | z.output<typeof fileSignal> | ImageSpec,
      DrawnInput | z.input<typeof fileSignal> | ImageType | ImageSpec
    >
  )
    .prefault("gaussian")
    .describe("a kind of signal or image, {type, options...}, or {type: file, path}");
