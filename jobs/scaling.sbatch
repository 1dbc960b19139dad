#!/bin/bash
# Times a study on 1, 2, 4, ... ranks, up to the job's. Strong scaling solves all of it each time. Weak scaling
# solves a share in proportion to the ranks, so the scenarios should cost about the same.
# Arguments: STUDY.yaml OUT.csv [OPTIONS]. `submit` starts it.
#SBATCH --job-name=gapfield-scaling
set -eu
# shellcheck source=jobs/site.sh
source "${GAPFIELD_SITE:?start this script with jobs/submit}"

study=$1 table=$2
shift 2
options=("$@")
scratch=$(mktemp -d -- "$table.XXXXXX") # beside the table, where every node can write
trap 'rm -rf -- "$scratch"' EXIT

counts=()
for ((ranks = 1; ranks <= SLURM_NTASKS; ranks *= 2)); do
    counts+=("$ranks")
done

declare -A on_one_rank
measure() {
    local kind=$1 ranks=$2 parts=$3 start milliseconds
    start=$(date +%s%3N)
    "${LAUNCHER[@]}" -n "$ranks" "$GAPFIELD" run "$study" -o "$scratch/run.h5" --force --quiet --shard "1/$parts" \
        "${options[@]}"
    milliseconds=$(($(date +%s%3N) - start))
    : "${on_one_rank[$kind]:=$((milliseconds * parts))}"
    local percent=$((100 * ${on_one_rank[$kind]} / (milliseconds * parts * ranks)))
    printf '%s,%d,%d.%03d,%d\n' "$kind" "$ranks" $((milliseconds / 1000)) $((milliseconds % 1000)) "$percent" |
        tee -a -- "$table"
}

echo "scaling,ranks,time_s,efficiency_percent" | tee -- "$table"
for ranks in "${counts[@]}"; do
    measure weak "$ranks" $((counts[-1] / ranks))
done
for ranks in "${counts[@]}"; do
    measure strong "$ranks" 1
done
