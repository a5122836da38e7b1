/** Text from a user's file may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, "?");

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function complain(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printJson(document: unknown): void {
  const plain = (_key: string, value: unknown): unknown =>
    value === Infinity ? "inf" : value === -Infinity ? "-inf" : value;
  print(JSON.stringify(document, plain, 2));
}
