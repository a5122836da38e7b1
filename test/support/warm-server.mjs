// Runs one command line after another in this process, on workers that stay. Starting those takes longer than most tests' work.
// A line of standard input is a request, and a line of descriptor 3 its answer.
import { writeSync } from "node:fs";
import { register } from "node:module";
import { createInterface } from "node:readline";
import { workers } from "./lasting-workers.mjs";

const lasting = JSON.stringify(new URL("lasting-workers.mjs", import.meta.url).href);
const hook = `export const resolve = (name, context, next) =>
  next(name === "piscina" && context.parentURL !== ${lasting} ? ${lasting} : name, context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);
const { main } = await import("../../dist/bundle/main.js");

for await (const line of createInterface({ input: process.stdin })) {
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed)) {
    process[name].removeAllListeners("error").write = (text) => {
      printed[name] += text;
      return true;
    };
  }
  const { words, cwd } = JSON.parse(line);
  process.chdir(cwd);
  workers.lasting = !words.includes("--plugin");
  const status = await main(words);
  const answer = Buffer.from(`${JSON.stringify({ status, ...printed })}\n`);
  for (let sent = 0; sent < answer.length; ) sent += writeSync(3, answer, sent);
}
process.exit();
