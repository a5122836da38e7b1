import { defineCommandLine, trialFlags } from "../../runs/flags.ts";

export const histLine = defineCommandLine({
  name: "hist",
  summary: "density of the estimated differences at a fixed iteration",
  examples: ["hist", "hist --set iteration=10"],
  addFlags: trialFlags,
  load: async () => (await import("./hist.ts")).hist,
});
