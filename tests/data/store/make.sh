#!/usr/bin/env bash
# Usage: make.sh FOLDER
# Writes a store fixture from FOLDER/pipeline.json. Do it once for each new format. A fixture of a
# released format is never written again: later versions must open it as it is.
set -euo pipefail
out=$(mktemp -d)
trap 'rm -r "$out"' EXIT
# A stage "point" finds no melting point, which takes few tasks and gives the status 1.
"$(dirname "$0")/../../../scripts/run" "$1/pipeline.json" --out "$out" --quiet || (($? == 1))
cp "$out/runs.sqlite" "$out/melts/runs.csv" "$1"
