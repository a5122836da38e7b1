command: pt
description: Two ways past chainamp's limit on Bernoulli jumps, without noise. One learns their structure, and one fades the columns.
n: 625
signal: bernoulli
noiseVariance: 0
successMaxError: 0.01 # so that the ramp's weak end must be right too
matrix: [gaussian, { type: gaussian, ramp: 20 }]
mOverN: [0.1, 0.2, 0.3, 0.5, 0.7]
precision: 0.03
trials: 150
solvers: [chainamp, ladderamp] # neither is from the paper
