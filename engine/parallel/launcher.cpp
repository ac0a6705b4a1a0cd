#include "contractlab/engine/parallel/launcher.hpp"

#include <algorithm>
#include <cstdlib>
#include <initializer_list>

namespace contractlab::detail {
namespace {

int first_count(std::initializer_list<const char*> variables) {
  for (const char* name : variables) {
    if (const char* value = std::getenv(name)) {
      return static_cast<int>(std::clamp(std::strtol(value, nullptr, 10), 1L, 1L << 24));
    }
  }
  return 1;
}

bool any_is_set(std::initializer_list<const char*> variables) {
  return std::ranges::any_of(variables, [](const char* name) { return std::getenv(name); });
}

}  // namespace

// SLURM_NTASKS is left out: a batch script has it too, and is only one process.
int launched_ranks() {
  return first_count({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"});
}

int launched_ranks_on_this_node() {
  return first_count(
      {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_STEP_TASKS_PER_NODE"});
}

bool launcher_binds_ranks() {
  const char* slurm = std::getenv("SLURM_CPU_BIND_LIST");
  return std::getenv("OMPI_MCA_orte_bound_at_launch") != nullptr ||
         (slurm != nullptr && *slurm != '\0');
}

bool leads_slurm_step() {
  const char* task = std::getenv("SLURM_PROCID");
  return launched_ranks() > 1 && any_is_set({"SLURM_STEP_ID", "SLURM_STEPID"}) &&
         !any_is_set({"OMPI_COMM_WORLD_SIZE"}) && (task == nullptr || *task == '0');
}

bool is_in_slurm_shell() {
  return any_is_set({"SLURM_PTY_PORT"}) &&
         !any_is_set({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_RANK", "PMIX_RANK"});
}

}  // namespace contractlab::detail
