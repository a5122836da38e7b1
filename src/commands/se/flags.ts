import { defineCommandLine, trialFlags } from "../../runs/flags.ts";

export const seLine = defineCommandLine({
  name: "se",
  summary: "state evolution: predicted threshold and error per iteration",
  examples: ["se", "se --set mOverN=0.05:0.05:0.95 --trials 0"],
  addFlags: (parser) => trialFlags(parser, { plugins: false }),
  load: async () => (await import("./se.ts")).se,
});
