# Section IV-C: each run ends at -40 dB. The sizes are those of the authors' scripts.
command: runtime
description: "Figure 12: seconds to -40 dB against N"
n: [1600, 3600, 6400, 10000]
trials: 100
noiseVariance: 1e-10
maxIterations: 2000
commonTrialsOnly: [ssamp-oracle, ssamp-em, tv-cp, efla, tvamp-paper-flsa, tvamp-paper, grampa-bg]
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
  - { name: tv-cp, stepIgnoresD: true }
  - efla
  - { name: tvamp-flsa, label: tvamp-paper-flsa, tuneOnTrueSignal: true }
  - { name: tvamp-condat, label: tvamp-paper, tuneOnTrueSignal: true }
  - grampa-bg
  # Not from the paper:
  - { name: efla, label: efla-fast }
  - { name: tv-cp, label: tv-cp-fast, stepIgnoresD: true }
  - tvamp-condat
  - chainamp
