# Section IV-A3. Amini's matrix has 255 rows, and the others 256.
command: pt
description: "Figure 9: matrices compared at M/N = 0.25"
n: 1024
mOverN: 0.25
kOverM: "0.05:0.025:0.99"
search: grid
trials: 100
noiseVariance: 1e-10 # the paper's "noiseless"
maxIterations: 2000
tolerance: 1e-14
criterion: nmse # the paper's: the error of x alone
successNmse: 1e-4
solvers: [ssamp-em]
matrix: [gaussian, dct, wht, toeplitz, bch]
