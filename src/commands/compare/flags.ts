import { type CommandLine, runFlags } from "../../runs/flags.ts";

export const compare: CommandLine = {
  position: 10,
  summary: "draw saved runs in one figure, with their differences",
  examples: [
    "compare before after",
    "compare results/local/nmse --against ssamp-em",
    "compare results/local/pt other/pt --figures pdf",
  ],
  addFlags(parser) {
    parser
      .argument("[dir...]", "the run folders; differences are taken from the first")
      .option("--against <label>", "take paired differences within each run, from this solver");
    runFlags(parser);
  },
  keysOfArguments: (runs) => ({ runs }),
  needs: {
    keys: ["runs"],
    usage:
      "compare needs two or more run folders, or one and a solver: amp-fd compare DIR DIR..., or DIR --against LABEL",
  },
};
