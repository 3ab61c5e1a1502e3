# The body of every batch script: `source slurm/campaign.sh CONFIG [RUNNER ARGUMENTS]`.
# It runs the campaign, passes signals on to it, and requeues the job if the wall time cut it short.

warned=
launcher=
pass_on() { [[ -z $launcher ]] || kill "-$1" "$launcher" 2>/dev/null; }
trap 'warned=yes; pass_on USR1' USR1
trap 'pass_on TERM' TERM

source slurm/site.sh

status=75
if [[ -z $warned ]]; then
    # In the background, since the shell runs no trap while it waits for a command in the foreground.
    $PCENTER_LAUNCHER python -m runner "$@" &
    launcher=$!
    # A trap ends a wait early. The wait after the launcher has gone still gives its status.
    while kill -0 "$launcher" 2>/dev/null; do wait "$launcher"; done
    wait "$launcher"
    status=$?
fi

# 0, 1 and 2 are final. Any other status after the warning means that work is left.
if [[ -n $warned && $status -gt 2 ]]; then
    if ((${SLURM_RESTART_COUNT:-0} < PCENTER_MAX_REQUEUES)); then
        echo "The wall time is nearly over: requeue $((${SLURM_RESTART_COUNT:-0} + 1)) of $PCENTER_MAX_REQUEUES"
        scontrol requeue "$SLURM_JOB_ID"
    else
        echo "The wall time is nearly over and no requeues are left: submit the job again to go on"
    fi
fi
exit "$status"
