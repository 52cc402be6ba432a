#!/bin/bash
# Starts workers that drain the queue and exit. With `touchdown` on the nodes' PATH:
#   TOUCHDOWN_DATABASE=postgres://USER@HOST/touchdown sbatch --array=1-20 --cpus-per-task=8 examples/slurm-workers.sh
#
#SBATCH --job-name=touchdown
#SBATCH --array=1-4
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --output=touchdown-%A-%a.log
#SBATCH --open-mode=append
set -euo pipefail
: "${TOUCHDOWN_DATABASE:?set it to the URL of the database that the server uses}"

# At pre-emption or the time limit Slurm sends SIGTERM, and the worker hands its tasks back. `exec` lets it hear that.
# Slurm requeues it after pre-emption with PreemptMode=REQUEUE, but not with CANCEL, nor at the time limit.
exec touchdown worker --workers "${SLURM_CPUS_PER_TASK:-1}" --exit-when-idle
