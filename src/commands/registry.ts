import type { Experiment } from "../runs/command.ts";
import { compare } from "./compare/compare.ts";
import { hist } from "./hist/hist.ts";
import { nmse } from "./nmse/nmse.ts";
import { pt } from "./pt/pt.ts";
import { recover } from "./recover/recover.ts";
import { runtime } from "./runtime/runtime.ts";
import { se } from "./se/se.ts";
import { segment } from "./segment/segment.ts";
import { snp } from "./snp/snp.ts";

export const builtInExperiments = { pt, nmse, runtime, hist, snp, se, recover, segment, compare };
export const experiments: Readonly<Record<string, Experiment>> = builtInExperiments;
