command: nmse
description: The paper's Table III and Figure 10, on a tenth of its trials
n: 3600
trials: 10
earlyStop: true # a trial of EFLA, TV-CP or TVAMP ends once its error has stopped moving
# Case (a)'s weights for EFLA and TV-CP are those of the authors' demo_NMSE_over_iter.m. The others are not published,
# and were fitted to the paper's iteration counts.
cases:
  - { kOverM: 0.1, mOverN: 0.1, solvers: { efla: { ratio: 1e-2 }, tv-cp: { lambda: 0.5 } } }
  - { kOverM: 0.1, mOverN: 0.5, solvers: { efla: { ratio: 1e-3 }, tv-cp: { lambda: 0.05 } } }
  - { kOverM: 0.3, mOverN: 0.5, solvers: { efla: { ratio: 5e-4 }, tv-cp: { lambda: 0.05 } } }
  - { kOverM: 0.6, mOverN: 0.9, solvers: { efla: { ratio: 1e-4 }, tv-cp: { lambda: 0.01 } } }
solvers:
  - { name: ssamp-oracle, sigma0: 3 } # the authors' scripts set 3, though the signals have sigma0 = 1
  - ssamp-em
  - grampa-bg
  - tvamp-condat # the textbook form
  - { name: tvamp-condat, label: tvamp-paper, tuneOnTrueSignal: true } # takes TVAMP-FLSA's steps in half the time
  - efla
  - { name: tv-cp, stepIgnoresD: true, backProjectedStart: true }
  - chainamp # not from the paper
