// Opens reports in Chromium, offline, at desktop and phone widths. With SCREENSHOTS set to a folder, it saves them too.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
try {
  for (const [k, file] of process.argv.slice(2).entries()) {
    for (const width of [1280, 390]) {
      const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
      const url = pathToFileURL(file).href;
      const faults = [];
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      page.on("pageerror", (error) => faults.push(error.message));
      page.on(
        "request",
        (request) => request.url() === url || request.url().startsWith("data:") || faults.push(request.url()),
      );
      await page.goto(url);
      const { figures, overflow } = await page.evaluate(() => ({
        figures: [...document.images].map((image) => image.naturalWidth),
        overflow: document.documentElement.scrollWidth - innerWidth,
      }));
      assert.deepEqual(faults, [], file);
      assert.ok(figures.length > 0 && figures.every((size) => size > 100), `${file}: a figure is missing`);
      assert.ok(overflow <= 0, `${file} is wider than ${width} pixels`);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${k}-${width}.png`), fullPage: true });
      await page.close();
    }
  }
  console.log(`${process.argv.length - 2} reports open cleanly`);
} finally {
  await browser.close();
}
