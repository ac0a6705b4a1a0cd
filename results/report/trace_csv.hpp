#pragma once

#include <string>
#include <vector>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

// One buyer of a trajectory. Contracts are grid indices, if the policy has a grid.
struct TraceStep {
  Count time = 0;
  Phase phase = Phase::kExploit;
  std::vector<double> offered;
  double accepted = 0;  // 0 for nothing
  double revenue = 0;
  double regret = 0;  // so far
};

// Its line, after the header if it is the first.
std::string step_as_csv(const TraceStep& step);

// One batch of a scored trajectory, or several in a row. Then the phase and the contracts are those
// of the last.
struct TraceRow {
  Count time = 0;  // of its last buyer
  Count buyers = 0;
  Count batches = 0;
  Phase phase = Phase::kExploit;
  std::vector<double> contracts;
  double regret = 0;  // so far
};

std::string rows_as_csv(const std::vector<TraceRow>& rows);

}  // namespace contractlab::detail
