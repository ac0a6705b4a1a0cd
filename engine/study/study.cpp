#include "contractlab/engine/study/study.hpp"

#include <algorithm>

#include "contractlab/engine/study/family.hpp"

namespace contractlab::detail {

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
  return {one.algorithm,
          instance.truth,
          {instance.truth, horizon},
          {seed, instance.description, horizon},
          checkpoints,
          probes,
          one.is_users,
          one.warn};
}

}  // namespace contractlab::detail
