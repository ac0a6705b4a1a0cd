#include "contractlab/results/statistics/task_result.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/algorithms/oracle/estimator.hpp"
#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/engine/leap/leader_change.hpp"
#include "contractlab/results/statistics/theory.hpp"

namespace contractlab::detail {
namespace {

// Whether any trajectory has this flag. Those from before format version 3 do not say.
bool any_has(std::string_view flag, const Summary& summary, bool if_unknown) {
  const auto found = summary.measures.find(std::string(flag));
  if (found == summary.measures.end()) return if_unknown;
  return std::ranges::any_of(
      found->second, [&](double value) { return std::isnan(value) ? if_unknown : value != 0; });
}

// For each checkpoint, 1 if the interval of the mean regret cannot be trusted.
// Trajectories that all agree are trusted where they could hardly have done otherwise. Without a
// schedule to tell, they must have lost nothing but by exploring, and have drawn no random number.
// The final regret, which is what gets quoted, must not rest on the buyers' luck either.
std::vector<double> doubtful_marks(const TaskSetup& setup, const std::vector<Count>& times,
                                   bool is_family, const Summary& summary) {
  constexpr double kNegligibleChance = 1e-6;
  const std::optional<ScheduledPhases> scheduled = setup.phases();
  const bool drew = any_has(kDrewRandomNumbers, summary, false);
  const bool acted_on_sales = any_has(kActedOnSales, summary, setup.is_users);
  std::optional<double> chance;
  const auto is_certain = [&](std::size_t checkpoint) {
    const double* parts = &summary.parts[setup.parts_of_regret() * checkpoint];
    if (!scheduled) {
      return parts[kDiscretisation] == 0 && parts[kEstimation] == 0 && !drew &&
             !(acted_on_sales && times[checkpoint] == setup.horizon());
    }
    if (is_family) return false;
    if (times[checkpoint] < scheduled->first_exploitation) return true;
    if (!chance) chance = chance_of_other_leader(setup);
    return *chance < kNegligibleChance;
  };
  std::vector<double> marks;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Evidence evidence = summary.evidence[i];
    const bool trusted =
        evidence == Evidence::kEnough || (evidence == Evidence::kAllAgree && is_certain(i));
    marks.push_back(trusted ? 0 : 1);
  }
  return marks;
}

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

std::vector<double> around_mean(const Summary& summary, double multiplier) {
  std::vector<double> ends;
  for (std::size_t i = 0; i < summary.mean.size(); ++i) {
    const double radius = multiplier * summary.standard_error[i];
    ends.insert(ends.end(), {summary.mean[i] - radius, summary.mean[i] + radius});
  }
  return ends;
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

}  // namespace

void TaskResult::summarise_measures(Count repeats, bool regret_is_doubtful) {
  for (const auto& [name, values] : summary.measures) {
    measures[name] = summarise_measure(values, repeats, regret_is_doubtful);
  }
}

TaskResult task_result(const Study& study, Task task, const std::vector<BlockReader>& blocks,
                       const std::filesystem::path& scratch) {
  const TaskSetup setup = study.setup(task);  // in a family, of the first instance
  const bool is_family = study.is_family(task);
  const Count repeats = is_family ? study.repeats : 1;
  RecordLayout layout = {study.checkpoints,
                         study.market(task).offers(),
                         {},
                         study.point(task).first.parts_of_regret()};
  if (is_family) layout.repeats = repeats;
  TaskResult result = {summarise(blocks, layout, scratch)};
  Summary& summary = result.summary;
  auto& rows = result.rows;

  const std::vector<Count> times = setup.checkpoint_times();
  rows["time"].assign(times.begin(), times.end());
  rows["doubtful"] = doubtful_marks(setup, times, is_family, summary);
  rows["mean"] = summary.mean;
  rows["stderr"] = summary.standard_error;
  rows["interval"] = around_mean(summary, summary.interval_multiplier);
  rows["band"] = around_mean(summary, summary.band_multiplier);
  rows["quantiles"] = summary.quantiles;
  rows["parts"] = summary.parts;
  if (setup.is_users) blank_unknown_parts(setup, rows["parts"]);
  rows["offered"] = summary.first.offered;
  rows["learned_menu"] = summary.menus[summary.commonest_menu];
  rows["learned_regions"] = ends_of(setup.shop.buyer().regions(rows["learned_menu"]));
  rows["learned_share"] = {summary.commonest_share};
  const int grid = setup.outline().grid;
  rows["grid"] = {is_family ? median_of(summary.facts[kGridFact]) : grid};
  // The instances of a family each have a bound of their own.
  rows["bound"] = {is_family ? kMissing : proven_bound(setup).value_or(kMissing)};
  if (const auto scheduled = setup.phases()) {
    const auto phases = static_cast<double>(scheduled->phases);
    rows["phases"] = {is_family ? median_of(summary.facts[kPhasesFact]) : phases};
    rows["cells"] = ends_of(grid_cells(setup.shop.buyer(), grid));
    for (double& count : rows["histogram"] = summary.first.histogram) {
      count = phases > 0 ? count / phases : kMissing;
    }
  }
  if (is_family) {
    const auto& means = rows["instance_regret"] = unit_means(summary.final_regret, repeats);
    const auto worst = std::ranges::max_element(means);
    rows["worst"] = {*worst};
    rows["worst_instance"] = {static_cast<double>(worst - means.begin())};
  }
  rows["final_regret"] = std::move(summary.final_regret);

  result.curves = measure_curves(summary.measures, times.size(), repeats);
  std::erase_if(summary.measures, [](const auto& one) { return is_hidden_measure(one.first); });
  result.summarise_measures(repeats, rows["doubtful"].back() != 0);
  return result;
}

}  // namespace contractlab::detail
