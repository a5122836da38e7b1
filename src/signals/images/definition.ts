import type { z } from "zod";
import type { Random } from "../../base/random.ts";
import type { ImageShape } from "../../base/shape.ts";

/** An image's value at a point of the square from -1 to 1, with u to the right and v up. */
export type Scene = (u: number, v: number) => number;

export interface ImageDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** Its own keys, which are optional and have no defaults. */
  options: Schema;
  /** What captions call it. */
  describe(options: z.output<Schema>): string;
  draw(shape: ImageShape, random: Random, options: z.output<Schema>): Scene;
}

export function defineImage<Schema extends z.ZodObject>(definition: ImageDefinition<Schema>): ImageDefinition<Schema> {
  return definition;
}
