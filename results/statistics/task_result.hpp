#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/results/statistics/summary.hpp"

namespace contractlab::detail {

// All that a result says of one series at one horizon.
struct TaskResult {
  Summary summary;

  std::vector<Count> times = {};  // these four are by checkpoint
  std::vector<Count> doubtful = {};
  std::vector<Interval> interval = {};
  std::vector<Interval> band = {};
  MeasureCurves curves = {};

  Count grid = 0;           // in a family, this and `phases` are medians
  double bound = kMissing;  // none in a family, whose instances each have their own
  std::vector<Interval> learned_regions = {};

  std::optional<Count> phases = {};  // these three need scheduled phases
  std::vector<Interval> cells = {};
  std::vector<double> cell_shares = {};

  std::vector<double> instance_regret = {};  // these two need a family
  Count worst_instance = 0;
};

TaskResult task_result(const Study& study, Task task, Summary summary);

// How many cells the series' histograms have at the most, or 0 if it keeps none.
std::size_t most_cells(const Study& study, std::size_t series);

// U*, or its mean over the instances of a family. `summary` is that of any of the market's tasks.
double mean_optimum(const StudyMarket& market, const Summary& summary);

}  // namespace contractlab::detail
