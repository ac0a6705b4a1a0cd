#include "contractlab/results/statistics/task_result.hpp"

#include <algorithm>
#include <utility>

#include "contractlab/algorithms/oracle/estimator.hpp"
#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/results/statistics/doubt.hpp"
#include "contractlab/results/statistics/theory.hpp"

namespace contractlab::detail {
namespace {

Count median_of(std::vector<double> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return static_cast<Count>(*middle);
}

std::vector<Interval> around_mean(const Summary& summary, double multiplier) {
  std::vector<Interval> intervals;
  intervals.reserve(summary.mean.size());
  for (std::size_t i = 0; i < summary.mean.size(); ++i) {
    const double radius = multiplier * summary.standard_error[i];
    intervals.push_back({summary.mean[i] - radius, summary.mean[i] + radius});
  }
  return intervals;
}

void add_histogram(const TaskSetup& setup, Count phases, TaskResult& result) {
  result.phases = phases;
  result.cells = grid_cells(setup.shop.buyer(), setup.outline().grid);
  for (const double count : result.summary.first.histogram) {
    result.cell_shares.push_back(phases > 0 ? count / static_cast<double>(phases) : kMissing);
  }
}

// Nothing is known of the grid of a seller who states none, or of the exploration of one who marks
// none. What it loses by those counts as estimation.
void blank_unknown_parts(const TaskSetup& setup, std::vector<double>& parts) {
  const Algorithm::Outline outline = setup.outline();
  const bool has_grid = outline.grid > 0 || !outline.prices.empty();
  const bool has_explored = parts[parts.size() - setup.parts_of_regret() + kExploration] != 0;
  for (std::size_t first = 0; first < parts.size(); first += setup.parts_of_regret()) {
    if (!has_grid) parts[first + kDiscretisation] = kMissing;
    if (!has_explored) parts[first + kExploration] = kMissing;
  }
}

void add_instances(Count repeats, TaskResult& result) {
  result.grid = median_of(result.summary.facts[kGridFact]);
  if (result.phases) result.phases = median_of(result.summary.facts[kPhasesFact]);
  std::vector<double>& regrets = result.instance_regret;
  regrets = result.summary.final_regret;
  average_repeats(regrets, repeats);
  result.worst_instance = std::ranges::max_element(regrets) - regrets.begin();
}

}  // namespace

TaskResult task_result(const Study& study, Task task, Summary summary) {
  const TaskSetup setup = study.setup(task);
  TaskResult result = {std::move(summary)};
  const Summary& known = result.summary;
  result.times = setup.checkpoint_times();
  result.doubtful = doubtful_marks(setup, study.is_family(task), known);
  result.curves = measure_curves(known.measures, result.times.size(),
                                 study.is_family(task) ? study.repeats : 1);
  std::erase_if(result.summary.measures,
                [](const auto& one) { return is_hidden_measure(one.first); });
  result.interval = around_mean(known, known.interval_multiplier);
  result.band = around_mean(known, known.band_multiplier);
  result.grid = setup.outline().grid;
  if (setup.is_users) blank_unknown_parts(setup, result.summary.parts);
  result.learned_regions = setup.shop.buyer().regions(known.menus[known.commonest_menu]);
  if (const auto scheduled = setup.phases()) add_histogram(setup, scheduled->phases, result);
  if (study.is_family(task)) {
    add_instances(study.repeats, result);
  } else {
    result.bound = proven_bound(setup).value_or(kMissing);
  }
  return result;
}

std::size_t most_cells(const Study& study, std::size_t series) {
  std::size_t cells = 0;
  for (Task task = {series, 0}; task.row < study.series[series].horizons.size(); ++task.row) {
    const TaskSetup setup = study.setup(task);
    if (setup.phases()) cells = std::max<std::size_t>(cells, setup.outline().grid - 1);
  }
  return cells;
}

double mean_optimum(const StudyMarket& market, const Summary& summary) {
  std::vector<double> optima = summary.facts[kOptimumFact];
  return market.family ? centre(optima) : market.first.optimum();
}

}  // namespace contractlab::detail
