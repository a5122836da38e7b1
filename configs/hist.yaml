command: hist
description: Quick densities of the estimated differences at iteration 20
n: 16384
matrix: dct
trials: 4
iteration: 20
cases:
  - { kOverM: 0.1, mOverN: 0.5 }
  - { kOverM: 0.6, mOverN: 0.9 }
solvers:
  - ssamp-em
  - grampa-bg
  - chainamp # not from the paper
