#pragma once

#include <span>
#include <vector>

#include "contractlab/engine/engine.hpp"
#include "contractlab/results/statistics/summary.hpp"

namespace contractlab::detail {

// For each checkpoint, 1 if the interval of the mean regret cannot be trusted. In a family, `setup`
// is of the first instance.
std::vector<Count> doubtful_marks(const TaskSetup& setup, bool is_family, const Summary& summary);

// The same from the regrets alone, which cannot tell whether agreement was certain.
bool is_doubtful(std::vector<double> unit_regrets);

}  // namespace contractlab::detail
