# Section V. The paper's SNP samples are not public: give your own with --data, or a simulated track stands in.
# q, noiseVariance and lambda are left open, so the paper's rule chooses them for each track: least l1 norm.
# On their own samples, the authors got q = 1e-6 and noiseVariance = 0.22 for ssAMP, 1e-5 and 0.25 for GrAMPA,
# and lambda = 10.
command: snp
description: "Figure 13: copy-number tracks recovered from M/N = 0.5"
mOverN: 0.5
maxIterations: 2000
tolerance: 1e-8
solvers:
  - ssamp-oracle
  - tvamp-condat
  - { name: tv-cp, stepIgnoresD: true }
  - grampa-bg
  - chainamp # not from the paper
  # TVAMP as the authors' demo_SNP.m runs it. The paper describes the textbook form, above.
  - { name: tvamp-condat, label: tvamp-script, paperOnsager: true }
