command: pt
description: Thresholds against N, up to 100,000, with theory
matrix: { type: gaussian, lazy: true }
mOverN: [0.1, 0.5]
sweep: { n: [625, 3600, 20000, 100000] }
maxIterations: 300 # a lazy matrix's time grows as the square of this
trials: 200
precision: 0.012
theory: true
solvers: [ssamp-em, grampa-bg, tvamp-condat, chainamp]
