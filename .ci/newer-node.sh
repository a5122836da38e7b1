#!/usr/bin/env bash
# Runs the tests of workers and plug-ins on the two newest long-term releases of Node, from conda-forge. Needs micromamba.
set -euo pipefail
cd "$(dirname "$0")/.."
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT

for major in 24 26; do
  micromamba create --yes --quiet --prefix "$WORK/$major" --channel conda-forge "nodejs=$major"
  PATH="$WORK/$major/bin:$PATH" bash -ec "node --version | grep ^v$major; npm test -- test/plugins test/runs/runs test/runs/stale"
done
