# Section V. The paper's SNP samples are not public: give your own with --data, or a simulated track stands in.
# The parameters are those of the authors' scripts, which they chose by least l1 norm on their samples.
# Leave one out to have it chosen by that rule on yours.
command: snp
description: "Figure 13: copy-number tracks recovered from M/N = 0.5"
mOverN: 0.5
maxIterations: 2000
tolerance: 1e-8
solvers:
  - { name: ssamp-oracle, sigma0: 1, q: 1e-6, noiseVariance: 0.22 }
  - { name: tvamp-condat, lambda: 10 }
  - { name: tv-cp, stepIgnoresD: true, lambda: 10 }
  - { name: grampa-bg, sigma0: 1, q: 1e-5, noiseVariance: 0.25 }
  - chainamp # not from the paper
