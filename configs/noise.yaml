command: nmse
description: Final error against SNR, beside least squares on the true jumps
n: 625
trials: 20
cases:
  - { kOverM: 0.1, mOverN: 0.5 }
  - { kOverM: 0.3, mOverN: 0.5 }
sweep:
  noiseVariance: [1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1, 1]
traceEvery: 20
solvers:
  - ssamp-em
  - grampa-bg
  - tvamp-condat
  # Pilot instances pick the weight with the least final error, for each noise level.
  - { name: efla, lambdaFactor: [0.004, 0.03, 0.25, 1, 4] }
  - chainamp # not from the paper
