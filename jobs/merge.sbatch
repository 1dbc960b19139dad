#!/bin/bash
# Joins the shards that an array of study.sbatch left. What they lack stays open for `submit study`.
# Arguments: SHARDS STUDY.yaml OUT.h5 [the shards' OPTIONS]. `submit` starts it.
#SBATCH --job-name=gapfield-merge
#SBATCH --ntasks=1
set -eu
# shellcheck source=jobs/site.sh
source "${GAPFIELD_SITE:?start this script with jobs/submit}"

shards=$1 study=$2 output=$3
shift 3
settings=() old_file=--resume
while (($# > 0)); do
    case $1 in
    --set) settings+=("$1" "$2") && shift ;;
    --set=*) settings+=("$1") ;;
    --force) old_file=--force ;;
    esac
    shift
done

files=()
for ((shard = 1; shard <= shards; shard++)); do
    file=${output%.h5}.shard-$shard.h5
    if [[ -e $file ]]; then
        files+=("$file")
    else
        echo "Shard $shard left no file; see its log." >&2
    fi
done
exec "${LAUNCHER[@]}" -n 1 "$GAPFIELD" merge "$study" "${files[@]}" -o "$output" "$old_file" "${settings[@]}"
