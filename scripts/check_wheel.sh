#!/usr/bin/env bash
# Build the wheel, and run every command from it outside the checkout: first with no extras and the newest
# dependencies, then with all the extras and the lowest versions that pyproject.toml allows.
# Usage: scripts/check_wheel.sh PYTHON, where PYTHON has the dev extra.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$1" -m build --outdir "$work/dist" "$root" >"$work/build.log" 2>&1 || { cat "$work/build.log"; exit 1; }
wheel=$(echo "$work"/dist/*.whl)

"$1" -m venv "$work/newest"
"$work/newest/bin/pip" install --quiet "$wheel"
PATH=$work/newest/bin:$PATH "$root/scripts/run_every_command.sh"
echo "The wheel works."

"$1" "$root/scripts/lowest_versions.py" >"$work/lowest.txt"
"$1" -m venv "$work/lowest"
"$work/lowest/bin/pip" install --quiet --constraint "$work/lowest.txt" "$wheel[all]"
PATH=$work/lowest/bin:$PATH "$root/scripts/run_every_command.sh" extras
echo "It works on the lowest versions too."
