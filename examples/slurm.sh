#!/bin/bash
# The sphere's ring on a cluster: sbatch examples/slurm.sh 300. Submit it again to resume.
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --mem=64G
#SBATCH --time=24:00:00

srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" --output=ring.csv --error=ring.log \
    steenrod ring S0 --max-t "$1" --store sphere.db --format csv \
    --threads "$SLURM_CPUS_PER_TASK" --memory "$((SLURM_MEM_PER_NODE / SLURM_NTASKS_PER_NODE))M"
