import { type CommandLine, trialFlags } from "../../runs/flags.ts";

export const nmse: CommandLine = {
  position: 2,
  summary: "error against iteration, and iterations to -40 dB: the paper's Table III",
  examples: ["nmse", "nmse --set signal=bernoulli"],
  addFlags: trialFlags,
};
