import { type CommandLine, trialFlags } from "../../runs/flags.ts";

export const pt: CommandLine = {
  position: 1,
  summary: "phase transition: how many jumps per measurement (K/M) each solver recovers",
  examples: ["pt --config gaussian.json", "pt --solvers ssamp-em,chainamp --set mOverN=0.1:0.2:0.9 --trials 200"],
  addFlags: trialFlags,
};
