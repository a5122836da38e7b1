#!/usr/bin/env bash
# Runs the test files that use outside programs as a machine with Node alone would: they must skip those tests, and pass.
# With arguments, runs those tests instead.
set -euo pipefail
cd "$(dirname "$0")/.."
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT

mkdir "$WORK/bin"
for program in node npm sh bash env mkfifo cat head; do ln -s "$(command -v "$program")" "$WORK/bin/"; done
[ $# -gt 0 ] || set -- $(grep -rl support/needs test --include='*.test.ts')
env -u CI -u AMP_FD_PYTHON -u AMP_FD_OCTAVE PATH="$WORK/bin" npm test -- "$@" 2>&1 | tee "$WORK/log"

for name in NumPy SciPy Octave Poppler pdfLaTeX CNVkit; do
  [ "$(grep -c "^Skipping the tests that need .*$name" "$WORK/log")" = 1 ] || { echo "no single message names $name"; exit 1; }
done
