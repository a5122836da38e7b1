// The paper's figures and tables as runs. Each part is a config of configs/paper, with changes for the smaller scales.
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { suggest } from "../base/validation.ts";
import { BUNDLED, type ConfigFile, readConfig, type Settings } from "../io/config/index.ts";

export const SCALES = ["quick", "standard", "paper"] as const;
export type Scale = (typeof SCALES)[number];

const ADAPTIVE = { search: "adaptive", kOverM: undefined };
const QUICK_PT = { ...ADAPTIVE, n: 256, trials: 20, pilotTrials: 1 };
const SHARP_PT = { ...ADAPTIVE, precision: 0.015 };

/** chainvamp only retraces chainamp. */
const withoutChainvamp = ({ solvers }: Settings): Settings[] =>
  (solvers as Settings[]).filter((entry) => String(entry) !== "chainvamp");

/** Case (a) has the smallest matrix, so more trials of it cost little. */
function moreOfCaseA({ cases }: Settings, trialsFactor: number): Settings[] {
  const [first, ...rest] = cases as Settings[];
  return [{ ...first, trialsFactor }, ...rest];
}

/** Keys to lay over the paper's settings, or a function from those settings to such keys. */
type Changes = Settings | ((paper: Settings) => Settings);

const TRANSITION = {
  standard: (paper: Settings) => ({
    ...SHARP_PT,
    mOverN: "0.05:0.05:0.95",
    trials: 1500,
    pilotTrials: 16,
    earlyStop: true,
    solvers: withoutChainvamp(paper),
  }),
  quick: { ...QUICK_PT, mOverN: [0.1, 0.3, 0.5, 0.7, 0.9] },
};
const ITERATIONS = { standard: { traceEvery: 100 }, quick: { n: 900, trials: 5, traceEvery: 100 } };

/** The trials of `standard` were set from the variances in smaller runs; docs/evidence/reproduction.md gives each aim. */
const PARTS: Record<string, Partial<Record<Scale, Changes>>> = {
  "figure-6a": TRANSITION,
  "figure-6b": TRANSITION,
  "figure-7": {
    standard: { ...SHARP_PT, trials: 150, pilotTrials: 4 },
    quick: { ...QUICK_PT, n: 900, mOverN: [0.05, 0.1, 0.15] },
  },
  "figure-8": {
    standard: { ...SHARP_PT, mOverN: "0.1:0.1:0.9", trials: 400 },
    quick: { ...QUICK_PT, n: 512, mOverN: [0.3, 0.5, 0.7, 0.9] },
  },
  "figure-9": { standard: { trials: 40, kOverM: "0.2:0.025:0.7" }, quick: { trials: 6, kOverM: "0.2:0.05:0.65" } },
  "figure-10": {
    standard: { trials: 16, traceEvery: 20 },
    quick: { n: 900, trials: 3, tolerance: 1e-14, traceEvery: 20 },
  },
  "figure-11": { standard: { trials: 20 }, quick: { n: 16384, trials: 2 } },
  "figure-12": {
    standard: (paper: Settings) => ({ trials: 16, cases: moreOfCaseA(paper, 3), commonTrialsOnly: false }),
    quick: { n: [400, 900, 1600], trials: 2, commonTrialsOnly: false },
  },
  "figure-13": { paper: { draws: 100 }, standard: { draws: 30 }, quick: { draws: 2 } },
  "table-3": ITERATIONS,
  "table-4": {
    ...ITERATIONS,
    standard: (paper: Settings) => ({ ...ITERATIONS.standard, cases: moreOfCaseA(paper, 5) }),
  },
  "table-5": { standard: { trials: 24, maxIterations: 100 }, quick: { n: 2500, trials: 3, maxIterations: 30 } },
};

export const TRACK_PART = "figure-13";

/** The parts that --only names, in the paper's order. "fig6", "6" and "Table III" are understood too. */
export function chooseParts(only: string[] | undefined): string[] {
  const names = Object.keys(PARTS);
  const chosen = only?.flatMap((word) => {
    const [, kind, number, panel] = /^(f|t|)[a-z]*?[-_ .]*0?(\d+|iii|iv|v)([ab]?)$/.exec(word.toLowerCase()) ?? [];
    const digits = { iii: "3", iv: "4", v: "5" }[number] ?? number;
    const matches = names.filter(
      (name) => name.startsWith(kind) && new RegExp(`-${digits}${panel || "[ab]?"}$`).test(name),
    );
    if (matches.length === 0) throw new InputError(`--only: no part "${word}"; ${suggest(word, names)}`);
    return matches;
  });
  return names.filter((name) => chosen?.includes(name) ?? true);
}

export function partConfig(part: string, scale: Scale): ConfigFile {
  const file = readConfig(join(BUNDLED, "paper", `${part}.yaml`));
  const changes = PARTS[part][scale];
  return {
    ...file,
    settings: {
      ...file.settings,
      ...(typeof changes === "function" ? changes(file.settings) : structuredClone(changes)),
    },
  };
}
