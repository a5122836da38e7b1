// What a run has to say when it ends.

import { stringify } from "yaml";
import type { Note } from "../base/errors.ts";
import type { Sheet } from "../io/tables.ts";
import { type Submission, slurmFolder } from "../runs/cluster/submit.ts";
import type { RunResult } from "../runs/execute/execute.ts";
import type { Forecast } from "../runs/execute/forecast.ts";
import type { Printable } from "../runs/start.ts";
import type { Flags } from "./flags.ts";
import { formatDuration, formatSheet, formatTable } from "./output.ts";
import { complain, print, printJson } from "./print.ts";

function describeForecast(forecast: Forecast): string {
  const time = `about ${formatDuration(forecast.seconds)}`;
  if ("parts" in forecast) {
    const rows = forecast.parts.map(({ part, trials, seconds }) => ({ part, trials, time: formatDuration(seconds) }));
    return `${formatTable(rows)}\n\n${time} in all, into ${forecast.out}`;
  }
  const { config, trials, workers, megabytesPerWorker, out } = forecast;
  const text = stringify(config, { collectionStyle: "block", aliasDuplicateObjects: false });
  return `${text}\n# ${trials} trials on ${workers} workers of ${megabytesPerWorker} MB: ${time}, into ${out}`;
}

function describeSubmission({ out, slurm }: Submission): string {
  return `submitted job array ${slurm.array} and merge job ${slurm.merge}; the tables will appear in ${out}, and the logs in ${slurmFolder(out)}`;
}

function printExecuted(result: RunResult, sheets: Sheet[], plots: boolean, note: Note): void {
  const { out, shard, expectations } = result;
  if (shard) {
    print(`shard ${shard.index}/${shard.count} is done, in ${out}; join the shards with amp-fd merge`);
    return;
  }
  if (sheets.length > 0) print(sheets.map(formatSheet).join("\n\n"));
  for (const { met, message } of expectations) if (met) print(`expectation met: ${message}`);
  note(`wrote ${out}${plots ? "; open index.html there for the figures" : ""}`);
}

export function printResult({ document, sheets = [] }: Printable, { json, plots }: Flags, note: Note): void {
  if (json) printJson(document);
  else if ("seconds" in document) print(describeForecast(document));
  else if ("slurm" in document) print(describeSubmission(document));
  else printExecuted(document, sheets, plots !== false, note);
  if ("failures" in document) for (const failure of document.failures) complain(failure);
}
