import { readdirSync, statSync } from "node:fs";
import { fileOf, USUAL_FORMATS } from "../../report/formats.ts";
import type { Command } from "../command.ts";

export const PAGE = "index.html";

/** Returns every file that drawing a run may write. How many pages a figure will have is not known, so those in `folder` are listed. */
export function drawnFiles({ figures }: Command, formats = USUAL_FORMATS, folder?: string): string[] {
  const images = (figures?.names ?? []).flatMap((name) => formats.map((format) => fileOf(name, format)));
  const present = folder && statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  const pages = figures?.isPaged ? present.filter((file) => images.includes(file.replace(/-\d+\./, "."))) : [];
  return [...images, ...pages, PAGE];
}
