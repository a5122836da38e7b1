#!/bin/sh
# Checks headline numbers of the paper, and of chainamp, with amp-fd on the PATH. Exits 1 if a bound is missed.
# Copy it, and change the configs and bounds to your own.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

check() {
  cat >"$work/$1.yaml"
  amp-fd "$1" --config "$work/$1.yaml" --out "$work/$1" --no-plots --quiet
}

# Table III, cases (a) to (c): within 15 % or 2 iterations of 66, 14, 16 for ssAMP-BGFD and 121, 24, 28 for GrAMPA.
check nmse <<'CONFIG'
n: 3600
trials: 40
stopAtTarget: true
solvers: [ssamp-em, grampa-bg, chainamp]
cases: [{ kOverM: 0.1, mOverN: 0.1 }, { kOverM: 0.1, mOverN: 0.5 }, { kOverM: 0.3, mOverN: 0.5 }]
expect:
  - { table: iterations, column: reached, min: 38 }
  - { table: table, where: { solver: ssamp-em }, column: K/M=0.1 M/N=0.1, min: 56.1, max: 75.9 }
  - { table: table, where: { solver: ssamp-em }, column: K/M=0.1 M/N=0.5, min: 11.9, max: 16.1 }
  - { table: table, where: { solver: ssamp-em }, column: K/M=0.3 M/N=0.5, min: 13.6, max: 18.4 }
  - { table: table, where: { solver: grampa-bg }, column: K/M=0.1 M/N=0.1, min: 102.9, max: 139.1 }
  - { table: table, where: { solver: grampa-bg }, column: K/M=0.1 M/N=0.5, min: 20.4, max: 27.6 }
  - { table: table, where: { solver: grampa-bg }, column: K/M=0.3 M/N=0.5, min: 23.8, max: 32.2 }
  - { table: table, where: { solver: chainamp }, column: K/M=0.1 M/N=0.1, max: 8 }
  - { table: table, where: { solver: chainamp }, column: K/M=0.1 M/N=0.5, max: 7 }
  - { table: table, where: { solver: chainamp }, column: K/M=0.3 M/N=0.5, max: 12 }
CONFIG

# Figure 6(a), at two values of M/N.
check pt <<'CONFIG'
n: 625
criterion: nmse
trials: 300
mOverN: [0.1, 0.5]
solvers: [ssamp-em, chainamp]
expect:
  - { table: curve, where: { solver: ssamp-em, m_over_n: 0.1 }, column: k_over_m, min: 0.215, max: 0.275 }
  - { table: curve, where: { m_over_n: 0.5 }, column: k_over_m, min: 0.58, max: 0.64 }
  - { table: curve, where: { solver: chainamp, m_over_n: 0.1 }, column: k_over_m, min: 0.35 }
CONFIG
