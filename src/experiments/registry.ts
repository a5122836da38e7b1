import type { Experiment } from "./common/experiment.ts";
import { compare } from "./compare.ts";
import { hist } from "./hist.ts";
import { nmse } from "./nmse.ts";
import { pt } from "./pt.ts";
import { recover } from "./recover.ts";
import { runtime } from "./runtime.ts";
import { se } from "./se.ts";
import { segment } from "./segment.ts";
import { snp } from "./snp.ts";

export const builtInExperiments = { pt, nmse, runtime, hist, snp, se, recover, segment, compare };
export const experiments: Readonly<Record<string, Experiment>> = builtInExperiments;
