import { join } from "node:path";
import { reportReproduction, savedParts } from "../paper/report.ts";
import { reportRun } from "../report/draw.ts";
import { SavedRun } from "../report/saved-run.ts";
import { lockFolder } from "../runner/lock.ts";
import { writeManifest } from "../runner/manifest.ts";
import { EXIT, type Flags } from "./flags.ts";
import { print, printJson } from "./output.ts";

async function redraw(run: SavedRun): Promise<string[]> {
  const { folder, manifest } = run;
  const release = lockFolder(folder);
  try {
    const whole = manifest.command === "reproduce";
    if (whole) for (const part of savedParts(folder).values()) await redraw(part);
    const files = whole ? reportReproduction(folder, true).files : await reportRun(run);
    writeManifest(folder, { ...manifest, files: [...new Set([...manifest.files, ...files])] });
    return files;
  } finally {
    release();
  }
}

export async function reportCommand(folder: string, flags: Flags): Promise<number> {
  const files = await redraw(new SavedRun(folder));
  if (flags.json) printJson({ ok: true, command: "report", out: folder, files });
  else print(files.map((file) => join(folder, file)).join("\n"));
  return EXIT.done;
}
