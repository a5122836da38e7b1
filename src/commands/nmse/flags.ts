import { defineCommandLine, trialFlags } from "../../runs/flags.ts";

export const nmseLine = defineCommandLine({
  name: "nmse",
  summary: "error against iteration, and iterations to -40 dB: the paper's Table III",
  examples: ["nmse", "nmse --set signal=bernoulli"],
  addFlags: trialFlags,
  load: async () => (await import("./nmse.ts")).nmse,
});
