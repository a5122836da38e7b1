import { type CommandLine, positiveNumber, runFlags, trackFlags } from "../../runs/flags.ts";

export const segment: CommandLine = {
  position: 8,
  summary: "find the steps in a noisy track, such as copy numbers or a time series",
  examples: [
    "segment tumour.cnr",
    "segment *.cnr --cns --out cohort",
    "segment arrays.csv.gz --column GM05296 --chrom 10,11 --out calls",
  ],
  addFlags(parser) {
    parser
      .argument("[file...]", "the tracks; - for standard input")
      .option("--weight-column <name>", "the column of probe weights, or none (default: that named weight)")
      .option(
        "--gap <distance>",
        "split where probes are further apart than this, such as 3Mb or 7d; or none (default: at a centromere)",
      )
      .option("--cns", "also write each sample's segments in CNVkit's format")
      .option("--values <kind>", "for --cns: log2, ratio, copies or depth (default: as their column is named)")
      .option("--runs <kind>", "runs of equal values are held readings, or levels (default: detected)")
      .option("--sensitivity <x>", "above 1 calls more breakpoints, below 1 fewer (default: 1)", positiveNumber);
    trackFlags(runFlags(parser));
  },
  keysOfArguments: (files) => ({ data: files.length > 1 ? files : files[0] }),
  needs: { keys: ["data"], usage: "segment needs a track: amp-fd segment FILE" },
};
