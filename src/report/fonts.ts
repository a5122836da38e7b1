// The fonts of figures. Ours come with the package, since a machine with none would drop all text silently.

import { createRequire } from "node:module";
import { InputError, messageOf } from "../base/errors.ts";

export const OWN_FONTS: Record<string, { family: string; fallback: string }> = {
  sans: { family: "DejaVu Sans", fallback: "Verdana, sans-serif" },
  serif: { family: "DejaVu Serif", fallback: "Georgia, serif" },
  mono: { family: "DejaVu Sans Mono", fallback: "monospace" },
};

interface Glyphs {
  familyName: string;
  unitsPerEm: number;
  hasGlyphForCodePoint(code: number): boolean;
  layout(text: string): { advanceWidth: number };
}

const load = createRequire(import.meta.url);
const opened = new Map<string, Glyphs>();

export class Font {
  readonly regularFile: string;
  readonly boldFile: string;
  readonly own?: (typeof OWN_FONTS)[string];

  /** `name` is one of `OWN_FONTS`, or the whole path of a file. */
  constructor(name = "sans") {
    this.own = OWN_FONTS[name];
    const fileOf = (suffix: string): string =>
      this.own ? load.resolve(`dejavu-fonts-ttf/ttf/${this.own.family.replaceAll(" ", "")}${suffix}.ttf`) : name;
    this.regularFile = fileOf("");
    this.boldFile = fileOf("-Bold");
  }

  get family(): string {
    return this.own?.family ?? this.glyphs.familyName;
  }

  /** The families that an SVG names, for a viewer that may lack the first. */
  get families(): string {
    return `${this.family}, ${this.own?.fallback ?? "sans-serif"}`;
  }

  /** Returns the width of a text, in units of the font's size. */
  widthOf(text: string): number {
    return this.glyphs.layout(text).advanceWidth / this.glyphs.unitsPerEm;
  }

  /** Returns the characters of a figure that it cannot draw. Ours have all of Latin and Greek, so they are opened only for others. */
  lacking(svg: string): string[] {
    const doubtful = new Set(svg.match(this.own ? /[^\0-\u024f\u0391-\u03c9\u2212]/gu : /[^\0-~]/gu));
    return [...doubtful].filter((character) => !this.glyphs.hasGlyphForCodePoint(character.codePointAt(0) ?? 0));
  }

  private get glyphs(): Glyphs {
    const file = this.regularFile;
    try {
      if (!opened.has(file)) opened.set(file, load("fontkit").openSync(file));
    } catch (error) {
      throw new InputError(`${file}: it cannot be read as a font: ${messageOf(error)}`);
    }
    return opened.get(file) as Glyphs;
  }
}
