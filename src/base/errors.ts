/** A fault in what the user gave us. Its message says what and where; the CLI prints it and exits 2. */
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
