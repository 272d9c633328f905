#!/usr/bin/env bash
# Build the wheel, install it with no extras outside the checkout, and run every command there.
# Usage: scripts/check_wheel.sh PYTHON, where PYTHON has the `build` package.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$1" -m build --outdir "$work/dist" "$root" >"$work/build.log" 2>&1 || { cat "$work/build.log"; exit 1; }
"$1" -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet "$work"/dist/*.whl
cp -r "$root/sample_data" "$work/data"
cd "$work"
PATH=$work/venv/bin:$PATH

survey=(data/respondents.csv --max-attempts 4 --strict --quiet)
mht --version
mht estimate "${survey[@]}" --list-size 12000 --solver piqp | grep '"interval"' >/dev/null
mht fit "${survey[@]}" --method pooled -o model.json
mht bootstrap-mse data/respondents.csv --model model.json --replicates 20 | grep '"rmse"' >/dev/null
mht sensitivity "${survey[@]}" --format table | grep Back-test >/dev/null
mht weights "${survey[@]}" | grep mht_weight >/dev/null
mht report "${survey[@]}" | grep '<svg' >/dev/null
mht simulate --replicates 500 --jobs 2 | grep '"oracle"' >/dev/null
mht discoveries data/scores.csv --threshold 2 | grep '"total_signal"' >/dev/null
echo "The wheel works."
