import { Option } from "commander";
import { type CommandLine, trackFlags, trialFlags } from "../../runs/flags.ts";

export const reproduce: CommandLine = {
  position: 9,
  summary: "every figure and table of the paper, beside the published numbers",
  examples: ["reproduce", "reproduce --scale standard --only figure-10,table-3"],
  addFlags(parser) {
    parser
      .addOption(
        new Option("--scale <scale>", "how much of the paper's protocol to run (default: quick)").choices([
          "quick",
          "standard",
          "paper",
        ]),
      )
      .option("--only <parts...>", "some parts only, such as figure-6,table-3")
      .option("--data <file>", "the tracks for Figure 13 (default: a simulated one)");
    trackFlags(trialFlags(parser));
  },
};
