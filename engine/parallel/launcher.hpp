#pragma once

// What mpirun, mpiexec or srun says in the environment. Reading it starts no MPI.

namespace contractlab::detail {

// 1 without a launcher.
int launched_ranks();
int launched_ranks_on_this_node();
// Whether it has bound each rank to cores chosen for that rank.
bool launcher_binds_ranks();

// The first of several tasks of a job step. It may be a shell's child, whom no other will join.
bool leads_slurm_step();
// Under `srun --pty`, with nothing through which ranks could find each other.
bool is_in_slurm_shell();

}  // namespace contractlab::detail
