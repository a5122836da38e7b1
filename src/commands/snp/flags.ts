import { defineCommandLine, trackFlags, trialFlags } from "../../runs/flags.ts";

export const snpLine = defineCommandLine({
  name: "snp",
  summary: "compress a copy-number track, then recover it",
  examples: ["snp", "snp --data tumour.csv --chrom 7 --solvers chainamp --set mOverN=0.25"],
  addFlags(parser) {
    parser.option("--data <file>", "the track; - for standard input (default: a simulated one)");
    trackFlags(trialFlags(parser));
  },
  // A trial of snp is a draw of H.
  flagKeys: { trials: "draws" },
  load: async () => (await import("./snp.ts")).snp,
});
