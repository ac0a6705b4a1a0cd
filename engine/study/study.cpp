#include "contractlab/engine/study/study.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/engine/study/family.hpp"
#include "contractlab/models/features/linear_types.hpp"

namespace contractlab::detail {

double Instance::optimum() const {
  if (stock) return stock->bound().value / static_cast<double>(stock->horizon());
  if (changes.empty()) return best_value(*truth);
  double mean = 0;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const double until = i + 1 < changes.size() ? changes[i + 1].at : 1;
    mean += (until - changes[i].at) * best_value(*changes[i].market);
  }
  return mean;
}

double Instance::max_density() const {
  double highest = truth->max_density();
  for (const Change& change : changes) highest = std::max(highest, change.market->max_density());
  return highest;
}

Count Series::sellers_horizon(Count horizon) const {
  if (!restart) return horizon;
  return std::llround(std::min(restart->at(horizon), static_cast<double>(horizon)));
}

const StudyMarket& StudyMarket::at(Count length) const {
  if (by_horizon.empty()) return *this;
  return *std::ranges::lower_bound(by_horizon, std::optional(length), {}, &StudyMarket::horizon);
}

Instance StudyMarket::instance(Count number) const {
  return family && number > 0 ? family->make(number) : first;
}

std::vector<Task> Study::tasks() const {
  std::vector<Task> all;
  for (std::size_t index = 0; index < series.size(); ++index) {
    for (std::size_t row = 0; row < series[index].horizons.size(); ++row) {
      all.push_back({index, row});
    }
  }
  return all;
}

const StudyMarket& Study::point(Task task) const {
  const Series& one = series[task.series];
  const auto chosen = one.chosen.find(horizon(task));
  return chosen != one.chosen.end() ? chosen->second : markets[one.market].at(horizon(task));
}

bool Study::has_family() const {
  return std::ranges::any_of(markets,
                             [](const StudyMarket& market) { return market.family != nullptr; });
}

bool Study::has_users_seller() const { return std::ranges::any_of(series, &Series::is_users); }

TaskSetup Study::setup(const Series& one, Count horizon, const Instance& instance) const {
  Shop shop(instance.truth, one.sellers_horizon(horizon));
  for (const Change& change : instance.changes) allow_for(rules_of(*change.market), shop);
  std::vector<Period> periods = periods_of(instance.changes, horizon);
  auto first = periods.empty() ? instance.truth : periods.front().market;
  return {one.algorithm,   std::move(first),
          std::move(shop), {seed, instance.description, horizon},
          checkpoints,     probes,
          one.is_users,    one.warn,
          horizon,         std::move(periods),
          instance.stock};
}

}  // namespace contractlab::detail
