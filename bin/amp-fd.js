#!/usr/bin/env node
import { readFileSync } from "node:fs";

const words = process.argv.slice(2);

function mayImport(word) {
  if (!/\.[cm]?[jt]s$/.test(word)) return false;
  try {
    return /\b(import|require)\b|\bfrom\s*["']/.test(readFileSync(word.replace(/^--plugin=/, ""), "utf8"));
  } catch {
    return false;
  }
}

// The bundle starts sooner. A plug-in may import the library, though, and must then meet the same copy of it as the command has.
const { main } = await import(words.some(mayImport) ? "../dist/cli/main.js" : "../dist/bundle/main.js");

process.exitCode = await main(words);
