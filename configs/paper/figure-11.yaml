# Section IV-B2. A Gaussian matrix with N = 100,000 would take 10 GB or more, so it is drawn only as it is multiplied.
command: hist
description: "Figure 11: densities of the estimated differences at iteration 20"
n: 100000
matrix: { type: gaussian, lazy: true }
trials: 100
noiseVariance: 1e-10
iteration: 20
cases:
  - { kOverM: 0.1, mOverN: 0.5 }
  - { kOverM: 0.6, mOverN: 0.9 }
solvers:
  - ssamp-em
  - grampa-bg
  - chainamp # not from the paper
