command: pt
description: A quick phase transition
n: 625
mOverN: [0.1, 0.3, 0.5, 0.7, 0.9]
trials: 40
solvers:
  - ssamp-em
  - grampa-bg
  - tvamp-condat
  - chainamp # not from the paper
  - tv-exact # nor is this
