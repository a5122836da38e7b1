import { defineCommandLine, trialFlags } from "../../runs/flags.ts";

export const runtimeLine = defineCommandLine({
  name: "runtime",
  summary: "time per iteration, and to -40 dB: the paper's Table V and Figure 12",
  examples: ["runtime", "runtime --set 'n=[1600,6400]' --solvers ssamp-em,chainamp"],
  addFlags: trialFlags,
  load: async () => (await import("./runtime.ts")).runtime,
});
