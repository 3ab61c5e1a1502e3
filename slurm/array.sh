#!/usr/bin/env bash
# A job array with a config per task, counted from 0. From the folder that holds slurm/:
#   sbatch --array=0-2 [SBATCH FLAGS] slurm/array.sh A.yaml B.yaml C.yaml [RUNNER ARGUMENTS]
# With `--out DIR`, the results go to DIR/A, DIR/B and DIR/C.
#SBATCH --job-name=pcenter-array
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

[[ -f slurm/campaign.sh ]] || cd "${SLURM_SUBMIT_DIR:-.}"
[[ -f slurm/campaign.sh ]] || { echo "error: submit this job from the folder that holds slurm/" >&2; exit 2; }

configs=()
while [[ $# -gt 0 && $1 != -* ]]; do configs+=("$1"); shift; done
config=${configs[${SLURM_ARRAY_TASK_ID:-0}]:-}
if [[ -z $config || ( -z ${SLURM_ARRAY_TASK_ID:-} && ${#configs[@]} -gt 1 ) ]]; then
    echo "error: ${#configs[@]} configs were given, so submit with --array=0-$((${#configs[@]} - 1))" >&2
    exit 2
fi

name=$(basename "${config%.*}")
arguments=()
previous=
for argument; do
    [[ $previous == --out || $argument == --out=* ]] && arguments+=("$argument/$name") || arguments+=("$argument")
    previous=$argument
done
source slurm/campaign.sh "$config" "${arguments[@]}"
