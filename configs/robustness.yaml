command: pt
description: Thresholds against a matrix's condition number and against its mean, with theory
n: 400
mOverN: 0.5
trials: 40
matrix: [conditioned, gaussian]
sweep: # Each key is swept for the matrix that has it.
  matrix.condition: [1, 3, 10, 100, 1000]
  matrix.mean: [0, 0.03, 0.1, 0.3, 1]
theory: true
solvers: [ssamp-em, grampa-bg, tvamp-condat, efla, tv-cp, chainamp, chainvamp, tv-exact]
