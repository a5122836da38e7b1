// The run folders that each release wrote, and what the tests of them share.
import { cpSync, existsSync, readdirSync } from "node:fs";
import { at, ROOT, scratch, text } from "./files.ts";

export const RELEASES = ["0.1.0", "0.2.0", "0.3.0"];
const FIXTURES = `${ROOT}/test/fixtures/runs`;

// A run records where its inputs were, and the path of a signal's file is part of each trial's key. So they are put back there.
const FROZEN_IN = "/tmp/frozen";
for (const folder of [scratch, FROZEN_IN]) {
  cpSync(`${FIXTURES}/inputs`, folder, { recursive: true });
  cpSync(`${FIXTURES}/0.3.0/finished/nmse`, `${folder}/runs/finished/nmse`, { recursive: true });
}
for (const release of RELEASES) cpSync(`${FIXTURES}/${release}`, at(release), { recursive: true });

export const COMMANDS = JSON.parse(text("commands.json"));
export const manifestOf = (...folder) => JSON.parse(text(...folder, "run.json"));

/** Each [release, name] that has a folder in this state, and whose command is one of these if any are given. */
export const frozen = (state, commands) =>
  RELEASES.flatMap((release) =>
    readdirSync(at(release, state))
      .filter((name) => name in COMMANDS && (commands?.includes(COMMANDS[name].line.split(" ")[0]) ?? true))
      .map((name) => [release, name]),
  );

let copies = 0;
export function copy(folder, name = `copy-${++copies}`) {
  cpSync(at(folder), at(name), { recursive: true });
  return name;
}

/** The number of whole results in a folder's journal. */
export const records = (folder) =>
  existsSync(at(folder, "journal.jsonl")) ? (text(folder, "journal.jsonl").match(/^\{"key".*\}\n/gm)?.length ?? 0) : 0;

export const pluginFlag = (name) => (name === "plugin" ? " --plugin plugin.mjs" : "");

/** The command line that goes on with a stored run. */
export const carryOn = (folder, name, out = folder) =>
  `${manifestOf(folder).command} --config ${folder}/run.json --out ${out} --no-plots${pluginFlag(name)}`;
