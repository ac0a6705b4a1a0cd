#include "contractlab/engine/pace_watch.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/settings/human.hpp"

namespace contractlab::detail {
namespace {

// Until then the small batches may be just an opening.
constexpr double kFewestBatchesToJudge = 5e4;
constexpr double kLongestOpeningSeconds = 1.5;
constexpr double kTrajectorySecondsWorthAWarning = 600;

}  // namespace

void PaceWatch::look(Count served) {
  next_look_ = 2 * batches_;
  const auto buyers = static_cast<double>(served - std::exchange(served_by_look_, served));
  if (!watch_) {
    watch_.emplace();
    return;
  }
  const double seconds = watch_->seconds();
  const double each = (seconds - std::exchange(seconds_by_look_, seconds)) / buyers;
  const auto batches = static_cast<double>(batches_);
  const double size = buyers / (batches / 2);
  const bool is_steady = size < 1.5 * std::exchange(batch_size_, size);
  seconds_per_buyer_ = is_steady ? std::optional(each) : std::nullopt;

  const bool can_judge = batches > std::max(kFewestBatchesToJudge, 4 * expected_) ||
                         (setup_->is_users && is_steady && seconds > kLongestOpeningSeconds);
  const auto to_come = static_cast<double>(setup_->horizon() - served);
  if (!can_judge || to_come * each < kTrajectorySecondsWorthAWarning) return;
  setup_->warn.of_pace(
      fmt::format("it serves {:.3g} buyer{} at a time, so one trajectory to {} needs {:.2g} more "
                  "batches, which would take about {}; let the batches grow with time{}, or set a "
                  "max_horizon",
                  size, size == 1 ? "" : "s", human_count(setup_->horizon()), to_come / size,
                  human_duration(to_come * each), setup_->algorithm->advice_on_pace()));
}

}  // namespace contractlab::detail
