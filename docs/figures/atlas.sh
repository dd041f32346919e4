#!/bin/bash
# Makes the figures and the chi^2 values of docs/validation.md. Needs `make`, and CT18NNLO on
# LHAPDF_DATA_PATH.
set -euo pipefail
data=${1:?usage: docs/figures/atlas.sh MEASUREMENT.csv}
here=$(dirname "$0")
dyhel=$here/../../build/dyhel
results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT

"$dyhel" run "$here/atlas.yaml" -o "$results/nlo.json"
"$dyhel" run "$here/atlas.yaml" --set order=lo --set variations=null -o "$results/lo.json"
"$dyhel" run "$here/atlas.yaml" --set electroweak.sin2=0.2315 --set variations=null \
    -o "$results/sin2.json"

common=(--data "$data" --data-label "ATLAS, arXiv:1606.00689" --dpi 90)
"$dyhel" plot "$results/nlo.json" "${common[@]}" -o "$here/atlas.png"
"$dyhel" plot "$results"/{nlo,lo}.json "${common[@]}" --lam-tung -o "$here/lam-tung.png" >/dev/null

echo "With A5 to A7 of the opposite sign:"
"$dyhel" plot "$results/nlo.json" "${common[@]}" --data-convention paper --lam-tung -o "$results/a.png"
echo "With sin2 = 0.2315:"
"$dyhel" plot "$results/sin2.json" "${common[@]}" --lam-tung -o "$results/a.png"
