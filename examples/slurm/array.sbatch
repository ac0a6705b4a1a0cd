#!/bin/bash
# One shard for each task of a job array. The array's indices must run from 0 with no gaps.
#
#   job=$(sbatch --parsable array.sbatch study.toml)
#   sbatch --dependency=afterok:$job --wrap 'contractlab merge shard-*.h5 -o out.h5'
#
# If some tasks run out of time, submit the whole array again: they resume, and the rest skip.
#SBATCH --job-name=contractlab
#SBATCH --array=0-15
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
set -euo pipefail

shard="shard-$SLURM_ARRAY_TASK_ID.h5"
[[ -e $shard ]] && exit 0
exec contractlab run "$1" -o "$shard" --time-limit 3:50:00 \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
