// A command's schema takes longer to build than to use, so it is built when first needed, and once for each registry.

import type { z } from "zod";
import { experiments } from "../../commands/registry.ts";
import { BUILT_IN, type Registry } from "../../plugins/registry.ts";

const built = new WeakMap<Registry, Record<string, z.ZodObject>>();

export function schemaOf(command: string, registry: Registry): z.ZodObject {
  const schemas = built.get(registry) ?? {};
  built.set(registry, schemas);
  schemas[command] ??= experiments[command].schema(registry);
  return schemas[command];
}

export const takes = (command: string, key: string): boolean => Object.hasOwn(schemaOf(command, BUILT_IN).shape, key);
