#!/usr/bin/env node
const words = process.argv.slice(2);
// The bundle starts sooner. A plug-in may import the library, though, and must then meet the same copy of it as the command has.
const { main } = await import(
  words.some((word) => word.startsWith("--plugin")) ? "../dist/cli/main.js" : "../dist/bundle/main.js"
);

process.exitCode = await main(words);
