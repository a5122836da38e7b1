// What se prints.

import type { ReadTable, Sheet } from "../../io/tables.ts";
import { describeCriterion, inDecibels, type Target } from "../../simulation/criterion.ts";
import { acrossRates } from "../../simulation/threshold-sheets.ts";
import { describeTrials } from "../../simulation/wording.ts";
import { MEASURED, PREDICTED } from "./tables.ts";

export function predictionSheets(read: ReadTable, config: Target & { measuredN: number }): Sheet[] {
  const measured = read(MEASURED).map((point) => ({
    ...point,
    solver: `${point.solver}, measured at N = ${config.measuredN}`,
  }));
  return [
    {
      caption: [
        `Jumps per measurement, K/M, up to which state evolution predicts recovery of long signals: their jumps reach ${inDecibels(config.successNmse)}.`,
        ...(measured.length > 0
          ? [
              `Measured on simulated signals, \u00b1 95 % interval; ${describeTrials(measured)}.`,
              describeCriterion(config),
            ]
          : []),
      ],
      rows: acrossRates([...read(PREDICTED), ...measured]),
    },
  ];
}
