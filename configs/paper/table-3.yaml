# Section IV-B. Runs go on past -40 dB until they settle, since the counts may have been read off the mean trace.
command: nmse
description: "Table III: iterations to -40 dB for Gaussian jumps"
n: 3600
signal: gaussian
trials: 100
noiseVariance: 1e-10
maxIterations: 2000
tolerance: 1e-14
# Case (a)'s weights for EFLA and TV-CP are those of the authors' demo_NMSE_over_iter.m. The others are not published,
# and were fitted to the paper's iteration counts.
# The fast ones gave the least median count on 15 instances of seed 0 at N = 3600, in steps of about 1.5; some trials
# never arrive with them.
cases:
  - kOverM: 0.1
    mOverN: 0.1
    solvers: { efla: { ratio: 1e-2 }, tv-cp: { lambda: 0.5 }, efla-fast: { ratio: 2e-2 }, tv-cp-fast: { lambda: 0.7 } }
  - kOverM: 0.1
    mOverN: 0.5
    solvers: { efla: { ratio: 1e-3 }, tv-cp: { lambda: 0.05 }, efla-fast: { ratio: 1e-2 }, tv-cp-fast: { lambda: 0.3 } }
  - kOverM: 0.3
    mOverN: 0.5
    solvers:
      { efla: { ratio: 5e-4 }, tv-cp: { lambda: 0.05 }, efla-fast: { ratio: 2e-3 }, tv-cp-fast: { lambda: 0.14 } }
  - kOverM: 0.6
    mOverN: 0.9
    solvers:
      { efla: { ratio: 1e-4 }, tv-cp: { lambda: 0.01 }, efla-fast: { ratio: 1.4e-3 }, tv-cp-fast: { lambda: 0.2 } }
criterion: nmse # the paper's: the error of x alone
solvers:
  - { name: ssamp-oracle, sigma0: 3 } # the authors' scripts set 3, though the signals have sigma0 = 1
  - ssamp-em
  - { name: tv-cp, stepIgnoresD: true, backProjectedStart: true }
  - efla
  - { name: tvamp-condat, label: tvamp-paper, tuneOnTrueSignal: true } # the paper's FLSA takes the same steps, more slowly
  - grampa-bg
  # Not from the paper:
  - { name: efla, label: efla-fast }
  - { name: tv-cp, label: tv-cp-fast, stepIgnoresD: true, backProjectedStart: true }
  - tvamp-condat
  - chainamp
