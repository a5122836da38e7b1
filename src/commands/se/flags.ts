import { type CommandLine, trialFlags } from "../../runs/flags.ts";

export const se: CommandLine = {
  position: 5,
  summary: "state evolution: predicted threshold and error per iteration",
  examples: ["se", "se --set mOverN=0.05:0.05:0.95 --trials 0"],
  addFlags: (parser) => trialFlags(parser, { plugins: false }),
};
