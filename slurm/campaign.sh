# The body of every batch script: `source slurm/campaign.sh CONFIG [RUNNER ARGUMENTS]`.
# It runs the campaign, passes signals on to it, and requeues the job if the wall time cut it short.

# A launcher may be a shell script around the real one, as Intel's mpirun is. A signal would end only the script.
signal_launcher() {
    local child
    case $(readlink "/proc/$2/exe") in
        */sh | */bash | */dash | */ksh* | */zsh | */csh | */tcsh | */busybox)
            for child in $(pgrep -P "$2"); do signal_launcher "$1" "$child"; done ;;
        *) kill "-$1" "$2" 2>/dev/null ;;
    esac
}
warned_after=
launcher=
trap 'warned_after=${warned_after:-$SECONDS}; [[ -z $launcher ]] || signal_launcher USR1 "$launcher"' USR1
trap '[[ -z $launcher ]] || signal_launcher TERM "$launcher"' TERM

# In an array, one task has the array's own ID as its SLURM_JOB_ID, and to scontrol that means all tasks.
job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
: "${job:=${SLURM_JOB_ID:-}}"

# The script's own --ntasks wins over --nodes with --ntasks-per-node, though SLURM allocates for the latter.
if [[ -n ${SLURM_NTASKS_PER_NODE:-} ]] && grep -qsx "#SBATCH --ntasks=${SLURM_NTASKS:-}" "$0"; then
    export SLURM_NTASKS=$((SLURM_JOB_NUM_NODES * SLURM_NTASKS_PER_NODE))
    export SLURM_NPROCS=$SLURM_NTASKS
fi

source slurm/site.sh

# SLURM does not tell a job its warning period, so it is read from the batch script, of which $0 is a copy.
warning=${SBATCH_SIGNAL:-$(grep -s '^#SBATCH .*--signal' "$0")}
[[ $warning =~ @([0-9]+) ]] && : "${PCENTER_WARNING_SECONDS:=${BASH_REMATCH[1]}}"
export PCENTER_WARNING_SECONDS=${PCENTER_WARNING_SECONDS:-0}
wall_time=$(squeue --noheader --jobs="$job" --format=%l 2>/dev/null)
too_short=
if [[ $wall_time =~ ^(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
    wall_seconds=$((10#${BASH_REMATCH[2]:-0} * 3600 + 10#${BASH_REMATCH[3]} * 60 + 10#${BASH_REMATCH[4]}))
    ((wall_seconds > PCENTER_WARNING_SECONDS)) || too_short=yes
fi

status=75
if [[ -z $warned_after ]]; then
    # In the background, since the shell runs no trap while it waits for a command in the foreground.
    $PCENTER_LAUNCHER python -m runner "$@" &
    launcher=$!
    # A trap ends a wait early. The wait after the launcher has gone still gives its status.
    while kill -0 "$launcher" 2>/dev/null; do wait "$launcher"; done
    wait "$launcher"
    status=$?
fi

# 0, 1 and 2 are final. Any other status after the warning means that work is left.
if [[ -n $warned_after && $status -gt 2 ]]; then
    # SLURM looks at its jobs twice a minute. A later warning shows that sbatch was given a shorter period.
    if [[ -n $too_short ]] && ((warned_after < 45)); then
        echo "error: the wall time ($wall_time) is no longer than the warning period ($PCENTER_WARNING_SECONDS s)," \
            "so the job is told to stop as it starts. It is not requeued: submit it with a longer --time" >&2
        status=2
    elif ((${SLURM_RESTART_COUNT:-0} < PCENTER_MAX_REQUEUES)); then
        echo "The wall time is nearly over: requeue $((${SLURM_RESTART_COUNT:-0} + 1)) of $PCENTER_MAX_REQUEUES"
        scontrol requeue "$job"
    else
        echo "The wall time is nearly over and no requeues are left: submit the job again to go on"
    fi
fi
exit "$status"
