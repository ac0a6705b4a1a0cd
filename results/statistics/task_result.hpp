#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/results/statistics/summary.hpp"

namespace contractlab::detail {

// All that a result says of one series at one horizon.
struct TaskResult {
  Summary summary;
  std::map<std::string, std::vector<double>> rows = {};  // of the series' datasets, by their names
  std::map<std::string, MeasureSummary> measures = {};
  MeasureCurves curves = {};

  void summarise_measures(Count repeats, bool regret_is_doubtful);
};

// The last two are as for summarise().
TaskResult task_result(const Study& study, Task task, const std::vector<BlockReader>& blocks,
                       const std::filesystem::path& scratch);

}  // namespace contractlab::detail
