# Section IV-B2. A dense matrix with N = 100,000 would take 20 GB or more, so this uses the DCT, which has the same
# phase transition. To pool dense trials at a smaller size instead: --set matrix=gaussian --set n=10000
command: hist
description: "Figure 11: densities of the estimated differences at iteration 20, through the DCT"
n: 100000
matrix: dct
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
