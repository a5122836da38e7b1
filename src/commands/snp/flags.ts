import { type CommandLine, trackFlags, trialFlags } from "../../runs/flags.ts";

export const snp: CommandLine = {
  position: 6,
  summary: "compress a copy-number track, then recover it",
  examples: ["snp", "snp --data tumour.csv --chrom 7 --solvers chainamp --set mOverN=0.25"],
  addFlags(parser) {
    parser.option("--data <file>", "the track; - for standard input (default: a simulated one)");
    trackFlags(trialFlags(parser));
  },
  // A trial of snp is a draw of H.
  flagKeys: { trials: "draws" },
};
