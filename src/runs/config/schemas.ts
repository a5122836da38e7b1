// A command's schema takes longer to build than to use, so it is built when first needed, and once for each registry.

import type { z } from "zod";
import { BUILT_IN, type Registry } from "../../plugins/registry.ts";
import type { Command } from "../command.ts";

const built = new WeakMap<Registry, Map<Command, z.ZodObject>>();

export function schemaOf(command: Command, registry: Registry): z.ZodObject {
  const schemas = built.get(registry) ?? new Map<Command, z.ZodObject>();
  const schema = schemas.get(command) ?? command.schema(registry);
  built.set(registry, schemas.set(command, schema));
  return schema;
}

/** Whether the command has this key. */
export const takes = (command: Command, key: string): boolean => Object.hasOwn(schemaOf(command, BUILT_IN).shape, key);
