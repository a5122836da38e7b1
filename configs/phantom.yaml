command: nmse
description: The Shepp-Logan phantom, with edges that follow pixels and with edges that cross them
shape: [128, 128]
signal: phantom
sweep: { oversample: [1, 4] } # 4 measures a finer scene, as an instrument would
matrix: dct
cases: [{ mOverN: 0.08 }]
trials: 3
maxIterations: 1000
solvers:
  - tv-cp
  - { name: tv-cp, label: tv-isotropic, isotropic: true }
  - tv-reweighted
  - grampa-snipe
  - ssamp-em # our extension of it to the grid
  - pottsvamp
  - steertv
