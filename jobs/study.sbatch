#!/bin/bash
# One study, or one shard of it. Shortly before the wall time it stops, and queues itself again to resume.
# Arguments: STUDY.yaml OUT.h5 [OPTIONS]. `submit` starts it.
#SBATCH --job-name=gapfield
#SBATCH --requeue
set -u
# shellcheck source=jobs/site.sh
source "${GAPFIELD_SITE:?start this script with jobs/submit}"

study=$1 output=$2
shift 2
options=() old_file=--resume restarts=${SLURM_RESTART_COUNT:-0}
for word in "$@"; do
    case $word in
    --force) ((restarts > 0)) || old_file=--force ;; # only the first run may replace the file
    --resume) ;;
    *) options+=("$word") ;;
    esac
done
if [[ ${GAPFIELD_SHARDS:-} ]]; then
    output=${output%.h5}.shard-$SLURM_ARRAY_TASK_ID.h5
    options+=(--shard "$SLURM_ARRAY_TASK_ID/$GAPFIELD_SHARDS")
fi

requeue() {
    trap '' TERM
    if ((restarts >= REQUEUES)); then
        echo "Not finished after $restarts requeues. Submit the same command to go on." >&2
        exit 75
    fi
    echo "Back into the queue, to resume."
    scontrol requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
    exit 75
}

# SIGTERM is scancel, which must end the job for good, or the wall time, if a scenario outlasted the margin.
# shellcheck disable=SC2317 # the trap calls it
terminated() {
    [[ $(squeue --noheader --states=all --jobs="$SLURM_JOB_ID" --format=%r) != TimeLimit ]] || requeue
    wait
    exit 75
}

warned=0
trap terminated TERM
"${LAUNCHER[@]}" -n "$SLURM_NTASKS" "$GAPFIELD" run "$study" -o "$output" "$old_file" "${options[@]}" &
launcher=$!
trap 'warned=1; kill -USR1 "$launcher"' USR1
# A trap ends a wait early, so only a wait on a process that has ended gives its status.
while kill -0 "$launcher" 2>/dev/null; do
    wait "$launcher"
done
wait "$launcher"
status=$?

# Above 128: the warning came before the ranks could catch it.
if ((status == 75 || (warned && status > 128))); then
    requeue
fi
exit "$status"
