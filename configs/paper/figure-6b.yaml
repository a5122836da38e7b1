# Section IV-A2: a 38 x 38 grid, with a new Gaussian matrix for each trial.
command: pt
description: "Figure 6(b): phase transitions for Bernoulli jumps"
n: 625
signal: bernoulli
mOverN: "0.05:0.025:0.99"
kOverM: "0.05:0.025:0.99"
search: grid
trials: 100
noiseVariance: 1e-10 # the paper's "noiseless"
maxIterations: 2000
tolerance: 1e-14
criterion: nmse # the paper's: the error of x alone
successNmse: 1e-4
solvers:
  - ssamp-oracle
  - ssamp-em
  - grampa-bg
  - { name: tvamp-condat, label: tvamp-paper, tuneOnTrueSignal: true } # the paper's FLSA takes the same steps, more slowly
  # The paper's "empirically optimal" weights: the candidates are its authors', and pilot instances pick one.
  - { name: efla, ratio: "10 .^ (-5:1)" }
  - { name: tv-cp, stepIgnoresD: true, lambda: [0.01, 0.05, 0.1, 0.5, 1, 5, 10] }
  # Not from the paper:
  - tvamp-condat
  - chainamp
  - chainvamp
  # The script of the oracle's curve is not published. The authors' other simulations tell it three times the true sigma0.
  - { name: ssamp-oracle, label: ssamp-oracle-3, sigma0: 3 }
