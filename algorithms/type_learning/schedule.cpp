#include "contractlab/algorithms/type_learning/schedule.hpp"

#include <algorithm>

namespace contractlab::detail {
namespace {

constexpr Count kNever = 2 * kLongestHorizon;

// The first value in [low, high) where a condition that stays true once true holds, else `high`.
template <typename Condition>
Count first_where(Count low, Count high, Condition holds) {
  while (low < high) {
    const Count middle = low + (high - low) / 2;
    if (holds(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

// The same in [0, high), by strides that double away from a guess.
template <typename Condition>
Count first_near(double guess, Count high, Condition holds) {
  Count low = 0;
  Count at = guess > 0 ? static_cast<Count>(std::min(guess, static_cast<double>(high - 1))) : 0;
  for (Count stride = 1; low <= at && at < high; stride *= 2) {
    if (holds(at)) {
      high = at;
      at -= stride;
    } else {
      low = at + 1;
      at += stride;
    }
  }
  return first_where(low, high, holds);
}

}  // namespace

Schedule::Schedule(double scale, double offset, int phase_steps)
    : scale_(scale), offset_(offset), phase_steps_(phase_steps), second_due_(due(1)) {}

Count Schedule::due(Count done) const {
  if (done == 0 || static_cast<double>(done) < offset_) return 1;
  if (scale_ == 0) return kNever;
  const double crossing = std::exp((static_cast<double>(done) - offset_) / scale_);
  // Rounding moves the crossing by at most this much, and only there must z(t) itself decide.
  const double doubt = crossing * 1e-15 * (1 + (2 * static_cast<double>(done) - offset_) / scale_);
  if (!(crossing < kNever)) return kNever;
  const auto earliest = static_cast<Count>(std::max(0.0, crossing - doubt)) + 1;
  const auto latest = static_cast<Count>(std::min<double>(kNever, crossing + doubt)) + 1;
  return first_where(earliest, latest, [&](Count t) { return too_few(done, t); });
}

// Phase k starts at the latest of due(j) + (k - j) * phase_steps over j <= k. From j = 1 on, due()
// is convex but for rounding down, so only the two ends of that range can be the latest.
Count Schedule::start(Count done) const {
  if (done == 0) return 1;
  const Count queued = std::max<Count>(1 + phase_steps_, second_due_) + (done - 1) * phase_steps_;
  return std::max(queued, due(done));
}

// A phase has started by some time if the queue of phases has let it, and it was due by then.
Count Schedule::started_by(Count t) const {
  if (t < 1) return 0;
  const Count second = std::max<Count>(1 + phase_steps_, second_due_);
  if (t < second) return 1;
  const Count queued = 2 + (t - second) / phase_steps_;
  const double wanted = std::ceil(wanted_by(static_cast<double>(t)));
  return static_cast<Count>(std::min(static_cast<double>(queued), wanted));
}

Schedule::Progress Schedule::progress(Count t) const {
  const Count phases = started_by(t + 1 - phase_steps_);
  const bool is_exploring = phase_steps_ > 1 && started_by(t) > phases;
  const Count cut_steps = is_exploring ? t + 1 - start(phases) : 0;
  return {phases, cut_steps, t - phases * phase_steps_ - cut_steps};
}

Count Schedule::phases_at_exploitation(Count n, Count most) const {
  // Newton's method, from above, on done = z(n + done * phase_steps).
  auto guess = static_cast<double>(most);
  for (int round = 0; round < 4; ++round) {
    const double t = static_cast<double>(n) + guess * phase_steps_;
    const double slope = std::min(0.9, scale_ * phase_steps_ / t);
    guess =
        std::clamp(guess + (wanted_by(t) - guess) / (1 - slope), 0.0, static_cast<double>(most));
  }
  return first_near(guess, most, [&](Count done) { return exploited_before(done) >= n; });
}

}  // namespace contractlab::detail
