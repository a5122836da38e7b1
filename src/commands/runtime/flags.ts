import { type CommandLine, trialFlags } from "../../runs/flags.ts";

export const runtime: CommandLine = {
  position: 3,
  summary: "time per iteration, and to -40 dB: the paper's Table V and Figure 12",
  examples: ["runtime", "runtime --set 'n=[1600,6400]' --solvers ssamp-em,chainamp"],
  addFlags: trialFlags,
};
