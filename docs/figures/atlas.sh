#!/bin/bash
# Makes the figures and the chi^2 values of docs/plots.md. Needs `make`, and CT18NNLO on
# LHAPDF_DATA_PATH.
set -euo pipefail
data=${1:?usage: docs/figures/atlas.sh MEASUREMENT.csv}
here=$(dirname "$0")
dyhel=$here/../../build/dyhel
results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT

"$dyhel" run "$here/atlas.yaml" -o "$results/nlo.json"
"$dyhel" run "$here/atlas.yaml" --set order=lo --set variations=null -o "$results/lo.json"

common=(--data "$data" --data-label "ATLAS, arXiv:1606.00689" --dpi 90)
"$dyhel" plot "$results/nlo.json" "${common[@]}" -o "$here/atlas.png"
"$dyhel" plot "$results"/{nlo,lo}.json "${common[@]}" --lam-tung -o "$here/lam-tung.png" >/dev/null
echo "Above qT = 11.4 GeV:"
"$dyhel" plot "$results/nlo.json" "${common[@]}" --qt 11.4 600 -o "$results/above.png"
