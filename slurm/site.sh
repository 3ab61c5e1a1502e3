# All that depends on your cluster, but for the partition and the account: give those to sbatch as flags,
# or as SBATCH_PARTITION and SBATCH_ACCOUNT. The job reads this file in the folder that holds slurm/.

# module load python/3.11 openmpi

if [[ -d .venv/bin ]]; then
    export PATH=$PWD/.venv/bin:$PATH
fi

# Benchmark files, and the cache of matrices and compiled code. Both default to ~/.cache/pcenter.
# export PCENTER_DATA=$SCRATCH/pcenter-data
# export PCENTER_CACHE=$SCRATCH/pcenter-cache

# The launcher must match the MPI library, as the library's own mpirun does. With srun, use
# "srun --kill-on-bad-exit --mpi=pmi2" for MPICH and "srun --kill-on-bad-exit --mpi=pmix" for Open MPI.
: "${PCENTER_LAUNCHER:=mpirun -n ${SLURM_NTASKS:-1}}"

# How often a job may put itself back in the queue when its wall time runs out.
: "${PCENTER_MAX_REQUEUES:=5}"
