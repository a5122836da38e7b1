# Section IV-B. The table needs only the first iteration at -40 dB, so each run ends there.
command: nmse
description: "Table IV: iterations to -40 dB for Bernoulli jumps"
n: 3600
signal: bernoulli
trials: 100
noiseVariance: 1e-10
maxIterations: 2000
tolerance: 0
stopAtTarget: true
# The paper gives no weights for EFLA and TV-CP. These come closest to its iteration counts; they are not the fastest.
cases:
  - { kOverM: 0.1, mOverN: 0.1, solvers: { efla: { ratio: 1e-2 }, tv-cp: { lambda: 0.5 } } }
  - { kOverM: 0.1, mOverN: 0.5, solvers: { efla: { ratio: 1e-3 }, tv-cp: { lambda: 0.05 } } }
  - { kOverM: 0.3, mOverN: 0.5, solvers: { efla: { ratio: 5e-4 }, tv-cp: { lambda: 0.05 } } }
  - { kOverM: 0.6, mOverN: 0.9, solvers: { efla: { ratio: 1e-4 }, tv-cp: { lambda: 0.01 } } }
solvers:
  - { name: ssamp-oracle, sigma0: 3 } # the authors' scripts set 3, though the signals have sigma0 = 1
  - ssamp-em
  - { name: tv-cp, stepIgnoresD: true }
  - efla
  - { name: tvamp-flsa, label: tvamp-paper-flsa, tuneOnTrueSignal: true }
  - grampa-bg
  # Not from the paper:
  - tvamp-condat
  - chainamp
