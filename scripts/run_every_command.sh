#!/usr/bin/env bash
# Run every command of the mht on the path, in a folder of its own. With "extras", write and read every format too.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$(dirname "$0")/../sample_data" "$work/data"
cd "$work"
shows() { grep -- "$1" >/dev/null; }

survey=(data/respondents.csv --max-attempts 4 --strict --quiet)
mht --version
mht estimate --help | shows --max-attempts
mht estimate "${survey[@]}" --list-size 12000 --solver piqp | shows '"interval"'
mht estimate data/labour_panel.csv --class status --waves 4 --by month --margins data/margins.csv --quiet | shows '"groups"'
mht fit "${survey[@]}" --method pooled -o model.json
mht bootstrap-mse data/respondents.csv --model model.json --replicates 20 | shows '"rmse"'
mht sensitivity "${survey[@]}" --format table | shows Back-test
mht weights "${survey[@]}" | shows mht_weight
mht report "${survey[@]}" | shows '<svg'
mht simulate --replicates 500 --jobs 2 | shows '"oracle"'
mht discoveries data/scores.csv --threshold 2 | shows '"total_signal"'

log=(data/calls.csv --id id --outcome outcome --time time --join data/interviews.csv --join data/frame.csv --quiet)
list=(--status status --max-attempts 6 --weight weight --stratum region --psu psu --quiet)
list+=(--frame area,sex,age_group --question employment,health --number income)
mht cases "${log[@]}" -o cases.csv
mht response cases.csv "${list[@]}" | shows '"r_indicator"'
mht tabulate cases.csv "${list[@]}" --domain tenure --format table | shows calibrated
mht weights cases.csv "${list[@]}" --replicates 5 | shows mht_rep_5
mht report cases.csv "${list[@]}" | shows '<svg'

for ending in parquet $([ "${1:-}" != extras ] || echo sav dta xlsx); do
    mht cases "${log[@]}" -o "cases.$ending"
    mht weights "cases.$ending" "${list[@]}" -o "weighted.$ending"
    mht tabulate "weighted.$ending" "${list[@]}" | shows '"questions"'
done
if [ "${1:-}" = extras ]; then
    mht tabulate cases.csv "${list[@]}" -o tables.xlsx
fi
