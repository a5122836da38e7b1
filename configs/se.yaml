command: se
description: State evolution, beside thresholds measured at N = 625
mOverN: [0.05, 0.1, 0.3, 0.5, 0.7, 0.9]
trials: 30
solvers:
  - chainamp # not from the paper
  - tvamp-condat
