// Runs the examples of each page of docs/ in order, in an empty folder, and checks the links of all pages.
// `sh` and `js` blocks are run. A block that opens with a comment naming a file is saved as that file instead.
// `console` blocks are for commands that need a cluster, a download or hours.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const pages = readdirSync("docs", { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join("docs", name));
/** With --installed, only this page is run, with nothing but the `amp-fd` on the path. Otherwise all the others are. */
const TUTORIAL = "docs/plugins.md";
const installed = process.argv.includes("--installed");

const anchorsOf = (page) =>
  [...readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

for (const page of [...pages, "README.md", "CHANGELOG.md", "results/README.md"]) {
  for (const [, link, anchor] of readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
    const target = link ? join(dirname(page), link) : page;
    assert.ok(existsSync(target), `${page} links to ${link}, which does not exist`);
    assert.ok(!anchor || anchorsOf(target).includes(anchor), `${page} links to #${anchor}, which ${target} lacks`);
  }
}

for (const page of pages.filter((one) => (one === TUTORIAL) === installed)) {
  const cwd = mkdtempSync(join(tmpdir(), "docs-"));
  if (!installed) {
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(process.cwd(), join(cwd, "node_modules/amp-fd"));
  }
  const blocks = [...readFileSync(page, "utf8").matchAll(/^```(sh|js|yaml|python|matlab)\n(.*?)^```/gms)];
  for (const [, language, code] of blocks) {
    const file = /^(?:#|%|\/\/) ([\w-]+\.\w+)\n/.exec(code)?.[1];
    assert.ok(
      file || ["sh", "js"].includes(language),
      `${page}: a block of ${language} has no file name, so nothing can run it`,
    );
    if (file) writeFileSync(join(cwd, file), code);
    else if (language === "sh")
      execFileSync("bash", ["-euo", "pipefail", "-c", code], { cwd, stdio: "pipe", encoding: "utf8" });
    else execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd, stdio: "pipe", encoding: "utf8" });
  }
  rmSync(cwd, { recursive: true });
  console.log(`${page}: ${blocks.length} examples`);
}
