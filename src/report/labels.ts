// Makes a user's text fit for a figure.

/** Replaces the control characters, which XML cannot hold. */
export const plainText = (text: unknown): string => String(text).replace(/[\p{Cc}\ufffe\uffff]/gu, " ");

/**
 * Makes a label fit for a figure, where a panel has no room for a very long name. Vega looks text up in plain
 * objects, where "constructor" finds a function; a trailing space, which it trims when drawing, keeps the two apart.
 */
export function tidyLabel(label: unknown): string {
  const text = plainText(label);
  if (text in Object.prototype) return `${text} `;
  return text.length > 60 ? `${text.slice(0, 28)}...${text.slice(-28)}` : text;
}
