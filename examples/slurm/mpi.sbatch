#!/bin/bash
# One study over several nodes, with one rank on each and a thread on each of its cores.
#
#   sbatch mpi.sbatch study.toml out.h5
#
# Status 75 means that the time limit came first. The job then queues itself again, and resumes.
#SBATCH --job-name=contractlab
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

mpirun --bind-to none contractlab run "$1" -o "$2" \
  --threads "$SLURM_CPUS_PER_TASK" --time-limit 3:50:00
status=$?
if ((status == 75)); then exec scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
