import { InputError } from "./errors.ts";

export type ImageShape = readonly [height: number, width: number];

/** The sides of a signal that is stored row after row. A signal with none has one dimension. */
export type SignalShape = readonly number[];

export function requireShape(shape: SignalShape, entries: number): void {
  const whole = Array.isArray(shape) && shape.every((side) => Number.isInteger(side) && side > 0);
  if (!whole || shape.reduce((product, side) => product * side, 1) !== entries)
    throw new InputError(
      `shape must be whole numbers whose product is ${entries}, the columns of H; got ${JSON.stringify(shape)}`,
    );
}
