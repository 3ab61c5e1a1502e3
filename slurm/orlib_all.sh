#!/usr/bin/env bash
# From the folder that holds slurm/: sbatch [SBATCH FLAGS] slurm/orlib_all.sh [RUNNER ARGUMENTS]
#SBATCH --job-name=pcenter-orlib_all
#SBATCH --ntasks=16
#SBATCH --mem-per-cpu=1G
#SBATCH --time=02:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# SLURM runs a copy of this file, so $0 does not lead to that folder.
[[ -f slurm/campaign.sh ]] || cd "${SLURM_SUBMIT_DIR:-.}"
[[ -f slurm/campaign.sh ]] || { echo "error: submit this job from the folder that holds slurm/" >&2; exit 2; }
source slurm/campaign.sh configs/orlib_all.yaml "$@"
