command: nmse
description: Quick error traces in the paper's four cases
n: 1024
trials: 10
cases:
  - { kOverM: 0.1, mOverN: 0.1 }
  - { kOverM: 0.1, mOverN: 0.5 }
  - { kOverM: 0.3, mOverN: 0.5 }
  - { kOverM: 0.6, mOverN: 0.9 }
solvers:
  - ssamp-oracle
  - ssamp-em
  - grampa-bg
  - tvamp-condat # the textbook form
  - { name: tvamp-condat, label: tvamp-paper, tuneOnTrueSignal: true }
  # Pilot instances pick the quickest weight that still arrives.
  - { name: efla, lambdaFactor: [1, 2, 4, 8] }
  - { name: tv-cp, lambdaFactor: [1, 2, 4, 8] }
  - chainamp # not from the paper
  - chainvamp # not from the paper
