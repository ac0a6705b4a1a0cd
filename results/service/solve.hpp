#pragma once

#include <vector>

#include "contractlab/results/report/solution.hpp"
#include "contractlab/results/service/input.hpp"

namespace contractlab::detail {

struct SolveRequest {
  std::optional<Count> instance = {};  // of each family; by default the first
  Notes on_note = {};
  Notes on_warning = {};
  std::vector<double> menu = {};  // to value beside the best; in the types' units, if they have any
  std::optional<Count> horizon = {};  // for markets that depend on it; by default the longest
};

// Solves each market of a study, which needs no horizons or algorithms.
std::vector<Solution> solve(StudyInput input, const SolveRequest& request, const Kinds& kinds);

}  // namespace contractlab::detail
