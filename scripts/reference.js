// Writes the generated parts of docs/reference/ from the program's own flags, schemas and tables.
// Usage: node scripts/reference.js [--check]. With --check it writes nothing, and exits with 1 if a page is out of date.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { buildProgram } from "../dist/cli/grammar.js";
import { IMAGE_SUMMARY } from "../dist/commands/recover/tables.js";
import * as exported from "../dist/commands/registry.js";
import { CNS } from "../dist/commands/segment/cns.js";
import { LIMITS } from "../dist/io/limits.js";
import { MAX_FACTORISED } from "../dist/operators/ridge.js";
import { BUILT_IN } from "../dist/plugins/registry.js";
import { MOST_PIXELS } from "../dist/recover/image/acquisition.js";
import { MOST_ENTRIES } from "../dist/recover/image/matrix.js";
import { MOST_PRODUCTS } from "../dist/recover/signal/problem-input.js";
import { BUNDLED_LABELS } from "../dist/simulation/bundled-labels.js";
import { GIBBS_LIMITS } from "../dist/solvers/gibbs/responses.js";

const commands = { ...exported };
const program = buildProgram([], () => {});
/** The commands that make a run, in the order of the help. */
const RUNS = program.commands.map((command) => command.name()).filter((name) => name in commands);

const code = (text) => `\`${text}\``;
const codes = (texts) => texts.map(code).join(", ");
const sentence = (text) => `${text.replace(/^[a-z]+(?=[ ,])/, capitalised).replace(/\.$/, "")}.`;
/** Keeps the case of a solver's name. */
const capitalised = (word) => (word in BUILT_IN.solvers ? word : word[0].toUpperCase() + word.slice(1));
const list = (items) => items.map(({ name, text }) => `- ${code(name)}: ${text}`).join("\n");
const paragraphs = (...parts) => parts.flat().filter(Boolean).join("\n\n");

/** Returns the keys of a schema, each with its description, its choices and its default. */
function keysOf(schema) {
  const { properties = {} } = z.toJSONSchema(schema, { io: "input" });
  return Object.entries(properties).map(([name, { description, enum: choices, default: usual }]) => {
    assert.ok(description, `the key ${name} has no description`);
    const isPlain = usual !== undefined && [usual].flat().every((value) => typeof value !== "object");
    // A delimiter may also be given as its character, which would not show.
    const named = choices?.filter((one) => /\w/.test(one)) ?? [];
    const choice = named.length > 1 ? ` One of ${codes(named)}.` : "";
    const fallback = isPlain ? ` Default: ${code(Array.isArray(usual) ? `[${usual.join(", ")}]` : usual)}.` : "";
    return { name, text: `${description}.${choice}${fallback}` };
  });
}

/** Writes a section for each command. An item that three or more of them share is described once, at the end. */
function byCommand(sections, noun) {
  const all = sections.flatMap(({ items }) => items);
  const copiesOf = (item) => all.filter(({ name, text }) => name === item.name && text === item.text);
  const mostCopies = (item) =>
    Math.max(...all.filter(({ name }) => name === item.name).map((one) => copiesOf(one).length));
  const isShared = (item) => copiesOf(item).length >= 3 && copiesOf(item).length === mostCopies(item);
  const parts = sections.map(({ title, summary, items }) => {
    const shared = items.filter(isShared).map(({ name }) => name.split(" ")[0]);
    return paragraphs(
      `### ${title}`,
      summary,
      list(items.filter((item) => !isShared(item))),
      shared.length > 0 && `It takes these [shared ${noun}](#shared-${noun}): ${codes(shared)}.`,
    );
  });
  return paragraphs(
    parts,
    `### Shared ${noun}`,
    list(all.filter((item) => isShared(item) && copiesOf(item)[0] === item)),
  );
}

function flags() {
  const help = program.createHelp();
  const sections = program.commands.map((command) => ({
    title: command.name(),
    summary: `${sentence(command.description())} Usage: ${code(`amp-fd ${command.name()} ${command.usage()}`)}.`,
    items: command.options.map((option) => ({
      name: option.flags,
      text: `${help.optionDescription(option).replaceAll("<", "&lt;")}.`,
    })),
  }));
  return byCommand(sections, "flags");
}

function keys() {
  // Only a migration sets searchByRate.
  const itemsOf = (name) => keysOf(commands[name].schema(BUILT_IN)).filter((key) => key.name !== "searchByRate");
  return byCommand(
    RUNS.map((name) => ({ title: name, items: itemsOf(name) })),
    "keys",
  );
}

function registry(entries) {
  return paragraphs(
    Object.entries(entries).map(([name, { summary, options, fromPaper }]) =>
      paragraphs(
        `### ${name}`,
        sentence(summary) + (fromPaper === false ? " It is not from the paper." : ""),
        list(keysOf(options)),
      ),
    ),
  );
}

function columns() {
  const more = { recover: [{ ...IMAGE_SUMMARY, remark: "for an image, " }], segment: [{ ...CNS, file: "NAME.cns" }] };
  const describe = ({ file, columns, isOpen, remark = "" }) => {
    const names = Object.entries(columns).map(([name, type]) => code(name) + (type.endsWith("?") ? "†" : ""));
    return {
      name: file,
      text: `${remark}${[...names, ...(isOpen ? ["columns that depend on the run"] : [])].join(", ")}.`,
    };
  };
  const tablesOf = (name) => [...Object.values(commands[name].tables), ...(more[name] ?? [])];
  return paragraphs(RUNS.map((name) => paragraphs(`### ${name}`, list(tablesOf(name).map(describe)))));
}

const LIMIT_NAMES = {
  configBytes: "Bytes of a config file",
  yamlAliases: "Aliases in a config",
  configKeys: "Keys in a config",
  configValues: "Values in a config, with aliases expanded",
  rangeLength: "Entries of a range",
  candidates: "Combinations of candidates",
  trials: "Trials of one solver at one setting",
  totalTrials: "Trials of a run",
  iterations: "Iterations",
  workerBytes: "Bytes of one worker's generated problem",
  length: "N, or the probes of one chromosome",
  pixels: "Pixels of a simulated image",
  scenePixels: "Pixels of a finer scene, or of a picture's file",
  textBytes: "Bytes of a text file, packed or not",
  workbookBytes: "Bytes of an unpacked workbook",
  binaryBytes: "Bytes of a binary array, packed or not",
  entries: "Stored entries of a matrix, or values of a track file",
  columns: "Columns of a track file, without `--column`",
  tracks: "Samples times chromosomes",
};

function limits() {
  assert.deepEqual(Object.keys(LIMIT_NAMES).sort(), Object.keys(LIMITS).sort(), "each limit needs a name");
  const rows = [
    ...Object.entries(LIMIT_NAMES).map(([key, name]) => [name, LIMITS[key]]),
    ["min(M, N), for a solver that factorises H", MAX_FACTORISED],
    ["N for `gibbs`", GIBBS_LIMITS.cols],
    ["M N for `gibbs`", GIBBS_LIMITS.entries],
    ["M N² for `gibbs`", GIBBS_LIMITS.work],
    ["A kernel's taps times the length of y", MOST_PRODUCTS],
    ["Pixels of a recovered image", MOST_PIXELS],
    ["Entries of the matrix of a recovered image", MOST_ENTRIES],
  ];
  return rows.map(([name, value]) => `- ${name}: ${value.toLocaleString("en-US")}`).join("\n");
}

/** The generated parts of each page, by the names that its markers give them. */
const PAGES = {
  commands: { flags },
  keys: { keys, channels: () => registry(BUILT_IN.channels) },
  solvers: {
    solvers: () => registry(BUILT_IN.solvers),
    labels: () => list(Object.entries(BUNDLED_LABELS).map(([name, text]) => ({ name, text: `${text}.` }))),
  },
  matrices: { matrices: () => registry(BUILT_IN.matrices) },
  outputs: { columns },
  limits: { limits },
};

for (const [page, parts] of Object.entries(PAGES)) {
  const path = new URL(`../docs/reference/${page}.md`, import.meta.url);
  const stored = readFileSync(path, "utf8");
  let current = stored;
  for (const [name, generate] of Object.entries(parts)) {
    const markers = new RegExp(`(<!-- ${name}: written by scripts/reference.js -->).*?(<!-- end -->)`, "s");
    assert.match(stored, markers, `${page}.md has no place for its ${name}`);
    current = current.replace(markers, (_, start, end) => paragraphs(start, generate(), end));
  }
  if (current === stored) continue;
  if (process.argv.includes("--check")) {
    console.error(`docs/reference/${page}.md is out of date; run npm run reference`);
    process.exitCode = 1;
  } else writeFileSync(path, current);
}
