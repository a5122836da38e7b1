command: pt
description: The fewest measurements from which the Shepp-Logan phantom is recovered
shape: [128, 128]
signal: phantom
matrix: dct
mOverN: 0.3 # the most that is tried
trials: 20
solvers: [tv-cp, tv-reweighted, grampa-snipe, ssamp-em, pottsvamp]
