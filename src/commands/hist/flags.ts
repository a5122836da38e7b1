import { type CommandLine, trialFlags } from "../../runs/flags.ts";

export const hist: CommandLine = {
  position: 4,
  summary: "density of the estimated differences at a fixed iteration",
  examples: ["hist", "hist --set iteration=10"],
  addFlags: trialFlags,
};
