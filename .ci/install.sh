#!/usr/bin/env bash
# Installs the package as a user would, from a tarball and from git, and uses it from an empty folder.
set -euo pipefail
REPO=$(cd "$(dirname "$0")/.." && pwd)
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT
mkdir "$WORK"/{project,empty-pack,empty-git}

use_library() {
  cat >use.mts <<'TS'
import { defineSolver, recover, type Recovery, segment, solvers } from "amp-fd";
const found: Recovery = recover([[1, 0], [0, 1], [1, 2]], [2, 2, 6]);
// @ts-expect-error: the types are real, so a wrong argument is caught
export const wrong = () => segment("text");
export const typed = defineSolver({
  defaults: { rate: 0.1 },
  // @ts-expect-error: an option has the type of its default
  start: ({ H }, { rate }) => ({ estimate: new Float64Array(H.cols), step: () => rate.length }),
});
if (Math.abs(found.estimate[0] - 2) > 1e-6 || segment([0, 0, 0, 5, 5, 5]).segments.length !== 2 || !solvers.chainamp) throw new Error("wrong answer");
TS
  "$REPO/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.mts
  node use.mjs
}

npm pack --silent --pack-destination "$WORK" "$REPO"
cd "$WORK/project"
npm init -y >/dev/null
npm install --silent "$WORK"/amp-fd-*.tgz
use_library
cd "$WORK/empty-pack"
"$WORK/project/node_modules/.bin/amp-fd" pt --config gaussian.json --quiet
test -s results/local/pt-gaussian/curve.png

npm install --silent --global --install-links --prefix "$WORK/global" "git+file://$REPO"
cd "$WORK/global/lib"
use_library
cd "$WORK/empty-git"
"$WORK/global/bin/amp-fd" pt --config gaussian.json --quiet >/dev/null
cmp results/local/pt-gaussian/curve.csv "$WORK/empty-pack/results/local/pt-gaussian/curve.csv"
"$WORK/global/bin/amp-fd" nmse --trials 1 --quiet | grep -F '[515*]' >/dev/null
"$WORK/global/bin/amp-fd" runtime --trials 1 --quiet | grep -F '[49]' >/dev/null
(cd "$REPO" && PATH="$WORK/global/bin:$PATH" node .ci/docs.js --installed)
echo "both installs work"
