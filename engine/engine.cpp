#include "contractlab/engine/engine.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "contractlab/engine/restart/restarts.hpp"
#include "contractlab/models/features/linear_types.hpp"

namespace contractlab::detail {

std::vector<Period> TaskSetup::all_periods() const {
  return has_changes() ? periods : std::vector<Period>{{buyers, market}};
}

bool TaskSetup::has_interchangeable_buyers() const {
  const LinearTypes* linear = as_linear(*market);
  return !stock && (linear == nullptr || !linear->pool().is_in_order());
}

std::vector<Count> TaskSetup::checkpoint_times() const {
  if (!own_checkpoints.empty()) return own_checkpoints;
  if (!has_changes()) return detail::checkpoint_times(buyers, checkpoints);
  std::vector<Count> times;
  times.reserve(checkpoints);
  for (Count i = 1; i <= checkpoints; ++i) {
    times.push_back(std::max<Count>(1, buyers * i / checkpoints));
  }
  return times;
}

// Each period has its optimum and its tables, and breaks a stretch or a batch.
double Engine::guess_seconds(const TaskSetup& setup) const {
  constexpr double kSecondsForPeriod = 2e-5;
  const double for_periods = kSecondsForPeriod * static_cast<double>(setup.periods.size());
  if (!setup.restarts()) return guess_epoch_seconds(setup) + for_periods;
  const Epochs epochs(setup);
  return static_cast<double>(epochs.count()) * guess_epoch_seconds(epochs.setup(0)) + for_periods;
}

SimulatorFactory Engine::prepare(const TaskSetup& setup) const {
  return setup.restarts() ? prepare_restarts(*this, setup) : prepare_epoch(setup);
}

std::vector<std::string> engine_choices() {
  std::vector<std::string> names = {"auto"};
  for (const Engine& engine : engines()) names.push_back(engine.name);
  return names;
}

const Engine& choose_engine(const std::string& wanted, const TaskSetup& setup) {
  const auto named = std::ranges::find(engines(), wanted, &Engine::name);
  if (named != engines().end()) {
    if (named->can_run(setup)) return *named;
    // A policy whose first offer is final costs nothing on any engine.
    if (named->is_exact && setup.outline().seconds_per_step > 0) {
      throw Refusal("kind", fmt::format(R"(cannot {}; set engine = "auto")", wanted));
    }
  }
  return *std::ranges::find_if(
      engines(), [&](const Engine& engine) { return engine.is_exact && engine.can_run(setup); });
}

std::vector<Count> checkpoint_times(Count horizon, int checkpoints) {
  // A thread of a family comes back to the same few horizons for each instance.
  constexpr std::size_t kMostKept = 64;
  thread_local std::map<Count, std::vector<Count>> kept;
  if (kept.size() > kMostKept) kept.clear();
  std::vector<Count>& times = kept[horizon];
  if (std::ssize(times) == checkpoints) return times;
  times.assign(checkpoints, horizon);
  for (int i = 0; i + 1 < checkpoints; ++i) {
    const double share = static_cast<double>(i) / (checkpoints - 1);
    times[i] = std::llround(std::pow(static_cast<double>(horizon), share));
  }
  return times;
}

}  // namespace contractlab::detail
