command: snp
description: The paper's four solvers on a compressed track, simulated unless --data is given
mOverN: 0.5
# q, noiseVariance and lambda are left open, so each is chosen by the paper's rule: least l1 norm.
solvers: [ssamp-oracle, grampa-bg, tvamp-condat, tv-cp]
