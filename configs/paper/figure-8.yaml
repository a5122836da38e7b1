# Sections IV-A3 and IV-A4. Every matrix has random column signs, and Toeplitz runs are damped by 0.5.
# With B + M <= N a Toeplitz matrix has all-zero columns, which no solver can see.
command: pt
description: "Figure 8: ssAMP-BGFD on structured matrices"
n: 1024
mOverN: "0.05:0.025:0.99"
kOverM: "0.05:0.025:0.99"
search: grid
trials: 100
noiseVariance: 1e-10 # the paper's "noiseless"
maxIterations: 2000
tolerance: 1e-14
criterion: nmse # the paper's: the error of x alone
successNmse: 1e-4
solvers: [ssamp-em]
matrix:
  - gaussian
  - dct
  - wht
  - { type: toeplitz, bandwidth: 0.5 }
  - { type: toeplitz, bandwidth: 0.75 }
  - { type: toeplitz, bandwidth: 1 }
  - { type: sparse, density: 0.02 }
  - { type: sparse, density: 0.03 }
  - { type: sparse, density: 0.05 }
