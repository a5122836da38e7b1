/**
 * A fault in what the user gave. Its message says what and where; the command prints it and exits 2.
 *
 * @param message - The place and the cause.
 * @example
 * ```js
 * try {
 *   segment([1, NaN]);
 * } catch (error) {
 *   if (!(error instanceof InputError)) throw error;
 * }
 * ```
 */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Something that the user should know that is no error, such as how a file was read. */
export type Note = (message: string) => void;

export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | null)?.message ?? error);
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | null)?.code;
}
