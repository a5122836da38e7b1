# Section IV-B: 2000 iterations with no stopping rule, averaged in dB.
command: nmse
description: "Figure 10: NMSE against iteration"
n: 3600
trials: 100
noiseVariance: 1e-10
maxIterations: 2000
tolerance: 0
# Case (a)'s weights for EFLA and TV-CP are those of the authors' demo_NMSE_over_iter.m. The others are not published,
# and were fitted to the paper's iteration counts.
cases:
  - { kOverM: 0.1, mOverN: 0.1, solvers: { efla: { ratio: 1e-2 }, tv-cp: { lambda: 0.5 } } }
  - { kOverM: 0.1, mOverN: 0.5, solvers: { efla: { ratio: 1e-3 }, tv-cp: { lambda: 0.05 } } }
  - { kOverM: 0.3, mOverN: 0.5, solvers: { efla: { ratio: 5e-4 }, tv-cp: { lambda: 0.05 } } }
  - { kOverM: 0.6, mOverN: 0.9, solvers: { efla: { ratio: 1e-4 }, tv-cp: { lambda: 0.01 } } }
criterion: nmse # the paper's: the error of x alone
solvers:
  - { name: ssamp-oracle, sigma0: 3 } # the authors' scripts set 3, though the signals have sigma0 = 1
  - ssamp-em
  - { name: tv-cp, stepIgnoresD: true, backProjectedStart: true }
  - efla
  - { name: tvamp-flsa, label: tvamp-paper-flsa, tuneOnTrueSignal: true }
  - grampa-bg
  # Not from the paper:
  - tvamp-condat
  - chainamp
